/** The one door to the service: whatever a page sends is checked here, in either host. */
import { z } from 'zod';
import { EXPORT_PARAMS } from '../export/export-params.ts';
import { badRequest, failureOf } from './failure.ts';
import type { Method, Params, Reply, Result } from './types.ts';

export type Handlers = { [M in Method]: (params: Params<M>) => Result<M> | Promise<Result<M>> };

const nothing = z.strictObject({});
const path = z
  .string()
  .min(1)
  .max(4096)
  .refine((text) => !text.includes('\0'), 'A path cannot hold a NUL character');
const id = z.int().positive();
const project = z.strictObject({ project: path });
const design = project.extend({ design: path });
const run = project.extend({ run: id });
const job = z.strictObject({ job: id });
const tracks = z.array(z.int().nonnegative()).max(4096);
const name = z.string().min(1).max(1024);
const sweep = project.extend({ sweep: name });
const loop = z.strictObject({ file: path, line: id, column: id });
const setting = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('depth'),
    channel: name,
    depth: z
      .int()
      .min(0)
      .max(2 ** 24),
  }),
  z.strictObject({ kind: z.literal('unroll'), loop, factor: z.union([id.max(2 ** 16), z.literal('full')]) }),
  z.strictObject({ kind: z.literal('ivdep'), loop }),
  z.strictObject({ kind: z.literal('coalesce'), loop }),
  z.strictObject({ kind: z.literal('restrict'), kernel: name, parameters: z.array(name) }),
  z.strictObject({ kind: z.literal('flag'), flag: name }),
  z.strictObject({ kind: z.literal('simd'), kernel: name, width: id.max(16), groupSize: z.tuple([id, id, id]) }),
  z.strictObject({ kind: z.literal('compute-units'), kernel: name, count: id.max(64) }),
  z.strictObject({ kind: z.literal('bank'), buffer: name, bank: id }),
]);
const trial = z.strictObject({ label: z.string(), settings: z.array(setting).max(256) });

const PARAMS: { [M in Method]: z.ZodType<Params<M>> } = {
  startup: nothing,
  listExamples: nothing,
  listRecent: nothing,
  chooseProject: nothing,
  openProject: z.strictObject({ path }),
  analyze: design,
  inspect: design,
  readProjectForm: design,
  saveProjectForm: design.extend({
    basedOn: z.string().nullable(),
    document: z.record(z.string(), z.unknown()),
    assumed: z.array(z.strictObject({ key: z.string(), value: z.string(), reason: z.string() })),
  }),
  fileEdits: design,
  previewLaunches: design,
  initProject: design.partial({ design: true }),
  startProfile: design.extend({
    label: z.string().optional(),
    trace: z.enum(['full', 'summary']).optional(),
    check: z.boolean().optional(),
  }),
  sizeChannels: design,
  tryChanges: design.extend({ trials: z.array(trial).max(64), ticket: name.optional() }),
  cancelTrials: z.strictObject({ ticket: name }),
  findingPage: z.strictObject({ page: name }),
  watchJob: job,
  cancelJob: job,
  listJobs: project,
  listRuns: project,
  loadRun: run,
  timeline: run.extend({
    query: z.strictObject({
      from: z.number(),
      to: z.number(),
      pixels: z.number().min(1).max(16_384),
      regions: tracks,
      channels: tracks,
      withoutBars: tracks.optional(),
      memory: z.boolean(),
      accesses: tracks.optional(),
      workGroups: tracks.optional(),
      legibleBars: z.boolean().optional(),
      total: z.boolean().optional(),
      search: z
        .union([
          z.strictObject({ kind: z.enum(['first-stall', 'last-stall']), regions: tracks }),
          z.strictObject({ kind: z.literal('token'), regions: tracks, label: z.int().min(0) }),
        ])
        .optional(),
    }),
  }),
  deleteRun: run,
  ...EXPORT_PARAMS,
  annotateRun: run.extend({ label: name.nullable().optional(), note: z.string().max(65_536).nullable().optional() }),
  diskUse: project,
  compareRuns: z.strictObject({ a: run, b: run }),
  tabulateRuns: z.strictObject({ runs: z.array(run).min(1).max(1000) }),
  listKnobs: design,
  startSweep: design.extend({ vary: z.array(path).max(64) }),
  listSweeps: project,
  loadSweep: sweep,
  watchSweep: sweep,
  cancelSweep: sweep,
  loadViewState: nothing,
  saveViewState: z.strictObject({ values: z.record(z.string().max(8192), z.unknown()) }),
};

/** Never throws: a failure is a reply too. */
export async function dispatch(handlers: Handlers, method: unknown, params: unknown): Promise<Reply<unknown>> {
  try {
    if (!isMethod(method)) throw badRequest('There is no such method.');
    return { ok: true, value: await call(handlers, method, params) };
  } catch (error) {
    return { ok: false, failure: failureOf(error) };
  }
}

function isMethod(name: unknown): name is Method {
  return typeof name === 'string' && Object.hasOwn(PARAMS, name);
}

function call<M extends Method>(handlers: Handlers, method: M, params: unknown): Result<M> | Promise<Result<M>> {
  const parsed = PARAMS[method].safeParse(params);
  if (!parsed.success) throw badRequest(`Bad parameters for ${method}:\n${z.prettifyError(parsed.error)}`);
  return handlers[method](parsed.data);
}
