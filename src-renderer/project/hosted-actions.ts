import type { Trial } from '../../src-main/api/types.ts';
import { call } from '../api/client.ts';
import type { FindingActions } from '../report/finding-actions.ts';
import type { Workspace } from '../state/workspace.svelte.ts';

/** Outcomes are kept for as long as the page and the files stay the same, so that a look at another tab loses none. */
export function hostedActions(workspace: Workspace): FindingActions {
  const designOf = (): string | undefined => (workspace.run ? workspace.run.design : workspace.design?.id);
  const keyOf = ({ settings }: Trial): string =>
    JSON.stringify([workspace.page, designOf(), workspace.revision, settings]);
  return {
    readPage: (page) => call('findingPage', { page }),
    get canTry() {
      return workspace.project.designs.some(({ id }) => id === designOf());
    },
    editInputs() {
      workspace.navigation.tab = 'inputs';
      workspace.showDesign(workspace.designId);
    },
    startTrial(trial) {
      workspace.trials.start(keyOf(trial), { project: workspace.project.path, design: designOf() ?? '' }, trial);
    },
    cancelTrial: (trial) => workspace.trials.cancel(keyOf(trial)),
    outcomeOf: (trial) => workspace.trials.outcomeOf(keyOf(trial)),
  };
}
