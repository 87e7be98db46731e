/** Tells the user where guessed inputs may be to blame for what a run showed, and what to set. */
import type { Finding } from '../../../src-sim/diagnostics/finding.ts';
import type { StrayAccessFinding } from '../../../src-sim/engine/values/stray-accesses.ts';
import type { Assumption, Profile } from '../../../src-sim/report/report.ts';
import type { Waiter } from '../../../src-sim/hazards/waiters.ts';
import type { ProjectContext } from '../project-context.ts';
import { formatKeyPath } from '../project-text.ts';
import { quoteList } from '../suggest.ts';
import type { Blank } from './draft.ts';
import { countedLoops } from './trial.ts';

export interface Guessed {
  assumed: Assumption[];
  /** The params that were made up, and the blanks that each stands for. */
  params: Map<string, Blank[]>;
}

/** An access that fell outside its object while the run went on says which guesses may have led it there. */
export function withGuessesNamed(finding: Finding, { assumed, params }: Guessed): Finding {
  if (finding.code !== 'out-of-bounds' || !('endByte' in finding)) return finding;
  const { kernel, buffer, parameter } = finding as StrayAccessFinding;
  const isSizeGuessed = assumed.some(({ key }) =>
    buffer === null ? key.endsWith(`.args.${parameter}`) : key === formatKeyPath(['buffers', buffer, 'count']),
  );
  const steers = (blank: Blank): boolean => blank.role !== 'data' && blank.kernel?.name === kernel;
  const guesses = [
    ...(isSizeGuessed ? [`the size of '${buffer ?? parameter}'`] : []),
    ...[...params].filter(([, blanks]) => blanks.some(steers)).map(([name]) => `the value of '${name}'`),
  ];
  if (guesses.length === 0) return finding;
  const named = `${guesses.join(' and ')} ${guesses.length > 1 ? 'were' : 'was'} guessed`;
  return {
    ...finding,
    message: `${finding.message}; ${named}, so the design may not be at fault`,
    suggestion: `set what was guessed in the project file; if the warning stays, ${finding.suggestion}`,
  };
}

export function adviseOnGuesses(context: ProjectContext, profile: Profile, { assumed, params }: Guessed): Finding[] {
  if (assumed.length === 0) return [];
  const finding = (severity: Finding['severity'], what: string, kernels: string[], more = ''): Finding => {
    const steering = [...params].filter(([, blanks]) => blanks.some(({ role }) => role !== 'data'));
    const own = steering.filter(([, blanks]) => blanks.some(({ kernel }) => kernels.includes(kernel?.name ?? '')));
    const names = (own.length > 0 ? own : steering).map(([name]) => name);
    const byOption = names.length > 0 ? `${quoteList(names)} with --param, or set ` : '';
    const where =
      context.settings.projectText === null ? "a project file ('stallscope init' writes one)" : 'the project file';
    const message = `${what}; set ${byOption}"buffers" and "steps" in ${where}${more}`;
    return { code: 'guessed-launch', severity, ...context.place([]), message };
  };

  if (profile.status === 'deadlock' || profile.status === 'limit' || profile.status === 'fault') {
    const unfinished = [...new Set(profile.launches.filter(({ finished }) => !finished).map(({ kernel }) => kernel))];
    const who = unfinished.length > 0 ? quoteList(unfinished) : 'the run';
    const waiters = profile.findings.flatMap((other) => (other as { waiters?: Waiter[] }).waiters ?? []);
    const open = [...new Set(waiters.filter(({ waitsFor }) => waitsFor === null).map(({ channel }) => channel))];
    if (open.length > 0) {
      const message = `no kernel is at the other end of ${quoteList(open)}; add its file to "sources" in the project file or, for an io channel, give more input under "io"`;
      return [{ code: 'guessed-launch', severity: 'error', ...context.place(['sources']), message }];
    }
    const longer = profile.status === 'limit' ? ', or let it run on with --max-cycles' : '';
    return [finding('error', `${who} did not finish, and the inputs were guessed`, unfinished, longer)];
  }
  if (profile.status !== 'completed') return [];

  const findings: Finding[] = [];
  const hazards = profile.findings.filter(({ code }) => code === 'out-of-bounds' || code === 'channel-leftover');
  if (hazards.length > 0) {
    const codes = [...new Set(hazards.map(({ code }) => code))].join(' and ');
    const kernels = hazards.map((hazard) => (hazard as Partial<StrayAccessFinding>).kernel ?? '');
    findings.push(
      finding('warning', `the ${codes} warnings may come from the guessed inputs rather than the design`, kernels),
    );
  }
  const idle = countedLoops(profile).filter(({ iterations }) => iterations === 0);
  const unused = profile.channels.filter(({ writes, reads }) => writes === 0 && reads === 0);
  const parts = [
    ...(idle.length > 0
      ? [`loops at ${quoteList([...new Set(idle.map(({ file, line }) => `${file}:${line}`))])}`]
      : []),
    ...(unused.length > 0 ? [`channels ${quoteList(unused.map(({ name }) => name))}`] : []),
  ];
  if (parts.length > 0) {
    findings.push(
      finding(
        'warning',
        `with the guessed inputs nothing reached the ${parts.join(' or the ')}`,
        idle.map(({ kernel }) => kernel),
      ),
    );
  }
  return findings;
}
