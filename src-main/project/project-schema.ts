/** The shape of `stallscope.json`. The shipped JSON Schema is generated from this. */
import { z } from 'zod';
import { unknownName } from './suggest.ts';

function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? unknownName('key', issue.keys[0], Object.keys(shape)) : undefined,
  }) as z.ZodObject<Shape, z.core.$strict>;
}

const quantity = z
  .union([z.number(), z.string()])
  .meta({ id: 'quantity', description: 'A number, or an expression over params and numeric defines.' });

export type Quantity = z.infer<typeof quantity>;
export type Members = (Quantity | Members)[];

const members: z.ZodType<Members> = z.lazy(() => z.array(z.union([quantity, members]))).meta({ id: 'members' });
const sizes = z.union([quantity, z.array(quantity).min(1).max(3)]);
const path = z.string().min(1);

const dataFile = {
  file: path.describe('Raw little-endian bytes, a .npy array, or numbers in a .csv or .txt file.'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark of a .csv or .txt file, where it is ambiguous.'),
  column: z.union([z.string(), z.int().positive()]).optional().describe('Read this column alone: a name, or from 1.'),
};

const formula = z.string().describe('An expression in which i is the index of the value.');

const fill = z
  .union([
    quantity,
    object({ random: z.tuple([quantity, quantity]), seed: quantity.optional() }),
    object({ values: members }),
    object({ formula }),
    object(dataFile),
  ])
  .meta({ id: 'fill', description: 'A number, "iota", random numbers, a list of values, a formula or a file.' });

const tolerance = z.number().nonnegative().optional().describe('Allowed error: absolute up to 1, relative beyond.');

const expectation = z.union([
  quantity,
  object({ values: members, tolerance }),
  object({ formula, tolerance }),
  object({ ...dataFile, tolerance }),
]);

const buffer = object({
  type: z.string().optional().describe('A scalar, vector or typedef. Default: what the parameter points at.'),
  count: quantity.optional().describe('Elements of that type. Default: as many as the fill holds.'),
  fill: fill.optional(),
  expect: expectation.optional().describe('What the buffer must hold after the run.'),
  bank: quantity.optional().describe('The memory bank, counted from 1.'),
});

const argument = z
  .union([quantity, z.boolean(), members, object({ local: quantity }), z.null()])
  .meta({ id: 'argument', description: 'A buffer, a number, members, {"local": bytes} or null.' });

const queue = z.int().nonnegative().optional().describe('A queue runs in order; queues run at the same time.');
const hostAlignment = quantity.optional().describe('Alignment of the host memory, in bytes. Default: 64.');

const launchStep = object({
  kernel: z.string(),
  queue,
  args: z.union([z.array(argument), z.record(z.string(), argument)]).optional(),
  global: sizes.optional().describe('Work-items in each dimension. Default: one work-item.'),
  local: sizes.optional().describe('Work-items of a work-group in each dimension.'),
  offset: sizes.optional(),
  wait: z
    .boolean()
    .optional()
    .describe('False for a kernel that never ends: neither a finish nor the run waits for it.'),
});
const finishStep = object({ finish: z.literal(true) });
const writeStep = object({ write: z.string(), fill: fill.optional(), queue, hostAlignment });
const readStep = object({ read: z.string(), queue, hostAlignment });
const loopCondition = object({ buffer: z.string(), index: quantity.optional(), equals: quantity });

export type DataFile = z.infer<z.ZodObject<typeof dataFile>>;
export type Fill = z.infer<typeof fill>;
export type BufferSpec = z.infer<typeof buffer>;
export type ArgumentSpec = z.infer<typeof argument>;
export type LaunchStep = z.infer<typeof launchStep>;
export type Step =
  | LaunchStep
  | z.infer<typeof finishStep>
  | z.infer<typeof writeStep>
  | z.infer<typeof readStep>
  | { repeat: Quantity; steps: Step[] }
  | { while: z.infer<typeof loopCondition>; steps: Step[] };

const step: z.ZodType<Step> = z
  .lazy(() =>
    z.union([
      launchStep,
      finishStep,
      writeStep,
      readStep,
      object({ repeat: quantity, steps: z.array(step) }),
      object({ while: loopCondition, steps: z.array(step) }),
    ]),
  )
  .meta({ id: 'step' });

const ioStream = z.union([
  path,
  object({
    type: z.string().optional().describe("The type of the values. Default: the channel's element."),
    count: quantity.optional(),
    fill: fill.optional().describe('What arrives on an input.'),
    file: path.optional().describe('The file that feeds an input, or that an output is written to.'),
  }),
]);

const functionModel = object({
  source: path.optional().describe('The file that defines the model. Default: one of the sources.'),
  model: z.string().optional().describe("The model's name. Default: the function's own."),
  latency: z.int().nonnegative().optional().describe('Cycles from arguments to result. Default: 1.'),
});

export const projectSchema = object({
  $schema: z.string().optional(),
  version: z.literal(1, 'this release reads version 1 only').optional(),
  title: z.string().optional(),
  description: z.string().optional(),
  sources: z.array(path).min(1).describe('Kernel files, compiled apart and linked.'),
  defines: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).optional(),
  includeDirs: z.array(z.string()).optional(),
  flags: z.array(z.string()).optional().describe("aoc's own flags."),
  board: z.string().optional().describe('A board id, or the path of a board_spec.xml.'),
  sdk: z.union([z.string(), z.number()]).optional().describe('The aoc version to model.'),
  fmaxMHz: z.number().positive().optional().describe('The clock to run at.'),
  params: z.record(z.string(), quantity).optional().describe('Named numbers for use in expressions.'),
  buffers: z.record(z.string(), buffer).optional(),
  steps: z.array(step).optional().describe('What the host does. Default: inferred.'),
  depths: z.record(z.string(), quantity).optional().describe('Channel depths that replace the declared ones.'),
  padChannels: z.boolean().optional().describe('Round channel depths up as aoc may.'),
  maxCycles: quantity.optional().describe('Stop the run after this many cycles.'),
  io: z.record(z.string(), ioStream).optional().describe('What feeds or drains each io channel.'),
  functions: z.record(z.string(), functionModel).optional().describe('Models of functions without a body.'),
}).meta({ title: 'Stallscope project' });

export type IoStream = z.infer<typeof ioStream>;
export type ProjectDocument = z.infer<typeof projectSchema>;
