/** The views' only way to data: the desktop's bridge where there is one, else the server that sent the page. */
import type { DesktopBridge, Failure, Method, Params, Reply, Result } from '../../src-main/api/types.ts';

declare global {
  interface Window {
    stallscope?: DesktopBridge;
  }
}

class CallError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message);
    this.failure = failure;
  }
}

async function post<M extends Method>(method: M, params: Params<M>): Promise<Reply<Result<M>>> {
  const token = new URLSearchParams(location.search).get('token') ?? '';
  try {
    const response = await fetch(`/api/${method}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
      body: JSON.stringify(params),
      // They are sent as the page closes.
      keepalive: method === 'saveViewState' || method === 'cancelTrials',
    });
    return (await response.json()) as Reply<Result<M>>;
  } catch {
    const message = 'The server does not answer. Start "stallscope serve" again and open the address that it prints.';
    return { ok: false, failure: { kind: 'request', message, finding: null } };
  }
}

export async function call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
  const reply = await (window.stallscope ? window.stallscope.call(method, params) : post(method, params));
  if (!reply.ok) throw new CallError(reply.failure);
  return reply.value;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof CallError) return error.failure;
  return { kind: 'internal', message: error instanceof Error ? error.message : String(error), finding: null };
}
