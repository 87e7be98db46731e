/** What the parts of a pipeline tell one another about tokens that pass in closed form. See steady-stretch.ts. */
import type { Expression, Place } from '../../codegen/staging.ts';
import type { Progression } from '../ring-ranges.ts';

/** A task's iterations all have the same token; work-items each have their own. None is a bubble. */
export type Tokens = { same: Expression } | { at: (index: Expression) => Expression };

export function tokenAt(tokens: Tokens, index: Expression): Expression {
  return 'same' in tokens ? tokens.same : tokens.at(index);
}

/** Tokens that pass a point evenly. */
export interface Stretch {
  count: Expression;
  tokens: Tokens;
  times: Progression;
  last: Expression;
  trail: Expression;
}

/** The tokens that a source has to follow one that has just passed as it arrived. */
export interface Flow {
  /** Those known so far. Quick to find, since it is asked after every token. */
  count: Expression;
  tokens: Tokens;
  step: Expression;
  labels?: Progression;
  /** Lowers the count to those that do arrive at these times, and with the same trail. */
  narrow?(count: Place, times: Progression): void;
  take?(stretch: Stretch): void;
}
