import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { onCleanUp } from '../support/cleanup.js';
import { numbered } from '../support/client.js';
import { TestGateway, ptyPair } from '../support/gateway.js';

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];

async function open(url: string) {
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
    args: ['--no-first-run', ...QUIET.map((feature) => `--disable-${feature}`)],
  });
  onCleanUp(() => browser.close());
  const page = await browser.newPage();
  const seen = { origins: new Set<string>(), loads: 0, errors: [] as string[] };
  page.on('request', (request) => seen.origins.add(new URL(request.url()).origin));
  page.on('load', () => seen.loads++);
  page.on('console', (message) => message.type() === 'error' && seen.errors.push(message.text()));
  page.on('pageerror', (error) => seen.errors.push(error.message));
  await page.goto(url);
  return { page, seen };
}

test('the status page is live, worst first, self-contained, and says when the gateway has gone', async () => {
  const markup = '<img src=x>"';
  const gone = { line: { type: 'serial', path: `./${markup}` }, service: { type: 'echo' } };
  const gateway = await TestGateway.start({ links: { ...ptyPair('x'), ...ptyPair('y'), gone } });
  const [near] = [await gateway.client('xa'), await gateway.client('xb')];
  const traffic = setInterval(() => near.send(numbered(10)), 100);
  onCleanUp(() => clearInterval(traffic));
  const { page, seen } = await open(gateway.url);
  const names = () => page.locator('tbody th').allTextContents();
  const textOf = (link: string) => page.locator(`#link-${link}`).textContent();

  await expect.poll(names).toEqual(['gone', 'xa', 'xb', 'ya', 'yb']);
  await expect.poll(() => textOf('xa')).toMatch(/connected.*kbit\/s/);
  expect(await textOf('gone')).toContain(`line_down Cannot open ${gateway.path(markup)}`);
  expect(await page.locator('img').count()).toBe(0);

  await gateway.cli('link', 'down', 'ya');
  await expect.poll(names).toEqual(['yb', 'gone', 'ya', 'xa', 'xb']);
  await expect.poll(() => textOf('yb')).toContain('refused The peer says');
  await expect.poll(() => page.title()).toContain('2 of 5 links up, 2 down, 1 taken down');
  for (const width of [360, 810, 1100]) {
    await page.setViewportSize({ width, height: 600 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
  }
  expect(seen).toEqual({ origins: new Set([gateway.url]), loads: 1, errors: [] });

  const notice = page.getByRole('alert');
  expect(await notice.isVisible()).toBe(false);
  gateway.child.kill('SIGSTOP');
  await notice.waitFor();
  gateway.child.kill('SIGCONT');
  await notice.waitFor({ state: 'hidden' });
  await gateway.stop();
  expect(await notice.textContent()).toMatch(/^The gateway does not answer/);
  expect(await names()).toHaveLength(5);
});
