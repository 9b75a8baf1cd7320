// The read-only HTTP side: metrics, health and the status page.
import { type IncomingMessage, type Server, type ServerResponse, createServer } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Gateway } from '../gateway/gateway.js';
import { reportOf } from '../gateway/report.js';
import type { Metrics } from '../metrics/metrics.js';
import { CONTENT_SECURITY_POLICY } from './page-assets.js';
import { renderPage } from './page.js';

const MAX_CONNECTIONS = 128;
const IDLE_MS = 30_000;

export function createHttpServer(gateway: Gateway, metrics: Metrics): Server {
  const check = (response: ServerResponse, passes: boolean, word: string): void =>
    answer(response, passes ? 200 : 503, passes ? word : `not ${word}`);

  const routes: Record<string, (response: ServerResponse) => void | Promise<void>> = {
    '/metrics': (response) =>
      pipeline(metrics.scrape(), response.setHeader('Content-Type', metrics.contentType)),
    '/-/healthy': (response) => check(response, gateway.pool.healthy, 'healthy'),
    '/-/ready': (response) => check(response, gateway.ready, 'ready'),
    '/': (response) => {
      response.setHeader('Content-Type', 'text/html; charset=utf-8');
      response.setHeader('Content-Security-Policy', CONTENT_SECURITY_POLICY);
      response.end(renderPage([...gateway.links.values()].map(reportOf)));
    },
  };

  async function serve({ url = '', method }: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = url.split('?')[0]!;
    response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
    if (!Object.hasOwn(routes, path))
      return answer(response, 404, `Not found. Try ${Object.keys(routes).join(' ')}`);
    if (method === 'GET' || method === 'HEAD') return routes[path]!(response);
    answer(response.setHeader('Allow', 'GET, HEAD'), 405, 'This server is read-only.');
  }

  const server = createServer((request, response) =>
    serve(request, response).catch(() => response.destroy()),
  );
  server.maxConnections = MAX_CONNECTIONS;
  return server.setTimeout(IDLE_MS);
}

function answer(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
}
