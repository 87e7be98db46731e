import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { ROOT } from '../support/executable.ts';

const tokensOf = (path: string) => marked.lexer(readFileSync(join(ROOT, path), 'utf8'));

function linksOf(page: string) {
  const links: string[] = [];
  marked.walkTokens(tokensOf(page), (token) => {
    if ((token.type === 'link' || token.type === 'image') && !token.href.includes(':')) links.push(token.href);
  });
  return links;
}

/** As GitHub makes them. */
function anchorsOf(page: string) {
  const headings = tokensOf(page).flatMap((token) => (token.type === 'heading' ? [token.text.toLowerCase()] : []));
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'));
}

function isBroken(page: string, link: string) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
}

test('every link leads to a file and a heading that exist', () => {
  const pages = globSync(['README.md', 'docs/**/*.md'], { cwd: ROOT });
  const broken = pages.flatMap((page) => linksOf(page).flatMap((link) => (isBroken(page, link) ? [[page, link]] : [])));
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  const pages = globSync('*.md', { cwd: join(ROOT, 'docs') }).map((name) => `docs/${name}`);
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages));
});
