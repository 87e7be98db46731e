/** `npm run bench [-- start | scaling | views | NAME]`. A name picks the workloads whose speed is measured. */
import { execFileSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { benchScaling } from './scaling.ts';
import { benchSpeed } from './speed.ts';
import { benchStart } from './start.ts';
import { USERS_NODE } from './tools.ts';
import { benchViews } from './views.ts';

const PARTS = { start: benchStart, scaling: benchScaling, views: benchViews };

const node = execFileSync(USERS_NODE, ['--version'], { encoding: 'utf8' }).trim();
console.log(`${cpus()[0].model}, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}, started on Node ${node}`);
const wanted = process.argv[2] ?? '';
await (PARTS[wanted] ?? benchSpeed)(wanted);
