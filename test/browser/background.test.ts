/** Work that goes on while the user does something else. */
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { startApp } from './app.ts';

const SCALE = {
  'scale.cl': `kernel void scale(global float *out, global const float *in, int n) {
  for (int i = 0; i < n; i++) out[i] = 2 * in[i];
}`,
  'stallscope.json': JSON.stringify({
    sources: ['scale.cl'],
    maxCycles: 1e14,
    params: { rounds: 1 },
    buffers: { out: { count: 65536 }, in: { count: 65536 } },
    steps: [{ repeat: 'rounds', steps: [{ kernel: 'scale', args: ['out', 'in', 65536] }] }],
  }),
};

let app;
let page;

beforeAll(async () => {
  app = await startApp();
  page = app.page;
}, 180_000);
afterAll(() => app?.stop());
afterEach(() => expect(app.consoleErrors.splice(0)).toEqual([]));

const button = (name) => page.getByRole('button', { name });
const addressed = (key) => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(key);

test.each([
  ['page', 'design', () => button('Analysis').click()],
  ['tab', 'source', () => app.showTab('Source')],
])('a run that ends after the user opened another %s is offered, not shown', async (key, value, turnAway) => {
  await app.openFiles(SCALE);
  await app.profile();
  const held = Promise.withResolvers();
  await page.route('**/api/watchJob', (route) => held.resolve(route), { times: 1 });
  await button('Profile').click();
  const route = await held.promise;
  await turnAway();
  await route.continue();

  await page.getByText('Run 2 has ended.').waitFor();
  expect(addressed(key)).toBe(value);
  expect(addressed('run')).not.toBe('2');
  expect(await app.axe()).toEqual([]);
  await button('Show it').click();
  await expect.poll(() => addressed('run')).toBe('2');
  expect(await page.getByText('Run 2 has ended.').count()).toBe(0);
});

test.each([
  ['its button', () => button('Cancel trial').click()],
  ['leaving the project', () => button('Stallscope').click()],
])('a trial that would take hours is stopped by %s', async (how, stop) => {
  await app.openFiles({ ...SCALE, 'stallscope.json': SCALE['stallscope.json'].replace('"rounds":1', '"rounds":1e8') });
  const sent = page.waitForRequest('**/api/tryChanges');
  await button('Try it').first().click();
  const request = await sent;
  await button('Cancel trial').waitFor();
  await stop();
  expect(await (await request.response()).json()).toEqual({ ok: true, value: [] });
  expect(await button('Cancel trial').count()).toBe(0);
  if (how === 'its button') expect(await button('Try it').first().getAttribute('aria-disabled')).toBe('false');
});
