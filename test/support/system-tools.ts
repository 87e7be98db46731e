import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Every match, in the order of PATH. */
export function findOnPath(name: string) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).filter((path) => existsSync(path));
}

let listsAreFresh = false;

/** Only as root on Debian and its kin: a test run must never ask for a password. */
export function installWithApt(name: string) {
  if (process.getuid?.() !== 0 || findOnPath('apt-get').length === 0) return;
  console.error(`Installing ${name} with apt`);
  const apt = (...args: string[]) => {
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    spawnSync('apt-get', ['-qq', '-o', 'DPkg::Lock::Timeout=120', ...args], { env, stdio: ['ignore', 'ignore', 2] });
  };
  if (!listsAreFresh) apt('update');
  listsAreFresh = true;
  apt('install', '--yes', '--no-install-recommends', name);
}

export function ensureOclgrind() {
  const isThere = () => findOnPath('oclgrind').length > 0;
  if (!isThere()) installWithApt('oclgrind');
  if (!isThere()) console.error('Oclgrind is not installed, so the comparisons with it will be skipped.');
}

export function ensureGtkwave() {
  const isThere = () => findOnPath('vcd2fst').length > 0;
  if (!isThere()) installWithApt('gtkwave');
  if (!isThere()) console.error('GTKWave is not installed, so reading VCD back with it will be skipped.');
}

export function ensurePocl() {
  if (!existsSync('/etc/OpenCL/vendors/pocl.icd')) installWithApt('pocl-opencl-icd');
  if (!existsSync('/usr/include/CL/cl.h')) installWithApt('ocl-icd-opencl-dev');
}
