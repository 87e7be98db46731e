import { ensureBuilt } from '../src-main/launcher/checkout.js';
import { ensureOclgrind, ensurePocl } from './support/system-tools.ts';

ensureOclgrind();
ensurePocl();
ensureBuilt('main');
