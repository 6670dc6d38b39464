import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { errorCode } from '../engine/files.js';
import { InputError } from '../support/errors.js';

const LOOPBACK = '127.0.0.1';

/** Swaps the body in place, which keeps the reader's place on the page. */
const RELOADER = `<script>
new EventSource('/events').onmessage = async () => {
  const page = new DOMParser().parseFromString(await (await fetch('/')).text(), 'text/html');
  document.head.replaceChildren(...page.head.children);
  document.body.replaceWith(page.body);
};
</script>`;

/** Serves one page, from memory, to this machine alone. It reads no files. */
export class LiveServer {
  private html = '<!doctype html><title>ldpc-forge</title><body><p>Building…</p></body>';
  private error = '';
  private readonly readers = new Set<ServerResponse>();
  private readonly server: Server = createServer((request, response) => this.answer(request, response));

  async listen(port: number): Promise<string> {
    try {
      await once(this.server.listen(port, LOOPBACK), 'listening');
    } catch (error) {
      throw new InputError(`cannot serve on port ${port} (${errorCode(error)}); choose another with --port`);
    }
    return `http://${LOOPBACK}:${(this.server.address() as AddressInfo).port}/`;
  }

  private answer({ url, headers }: IncomingMessage, response: ServerResponse): void {
    // A web page elsewhere could reach us under a name of its own that resolves to loopback.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? '')) {
      response.writeHead(403).end();
    } else if (url === '/events') {
      response
        .writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
        .write('data: connected\n\n');
      this.readers.add(response);
      response.on('close', () => this.readers.delete(response));
    } else if (url === '/' || url === '/report.html') {
      const banner =
        this.error &&
        `<pre class="warning">${this.error.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</pre>`;
      const page = this.html
        .replace('<body>', () => `<body>${banner}`)
        .replace('</body>', `${RELOADER}</body>`);
      response
        .writeHead(200, { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' })
        .end(page);
    } else {
      response.writeHead(404).end();
    }
  }

  show(html: string): void {
    this.html = html;
    this.showError('');
  }

  /** Above the last page that could be built. */
  showError(error: string): void {
    this.error = error;
    for (const reader of this.readers) reader.write('data: changed\n\n');
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
  }
}
