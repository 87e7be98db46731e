import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../hosts/workspace.ts';
import { ROOT } from '../support/executable.ts';

/** The page wraps long lines. */
const unwrapped = (text: string) => text.trim().replace(/\s+/g, ' ');

test('following the page prints what it shows', async () => {
  const page = readFileSync(join(ROOT, 'docs/first-profile.md'), 'utf8');
  const blocks = marked.lexer(page).filter(({ type }) => type === 'code');
  expect(blocks.map(({ lang }) => lang)).toContain('text');
  const cwd = folderWith();
  mkdirSync(join(cwd, 'scale'));

  let printed = '';
  for (const { lang, text } of blocks) {
    if (lang === 'c') writeFileSync(join(cwd, 'scale/scale.cl'), text);
    if (lang === 'text') for (const part of text.split('…')) expect(printed).toContain(unwrapped(part));
    if (lang !== 'sh') continue;
    for (const command of text.split('\n')) {
      const { status, stdout, stderr } = await cli(command.split(' ').slice(1), { cwd });
      expect(status, `${command}\n${stderr}`).toBe(0);
      printed = unwrapped(stdout + stderr);
    }
  }
});
