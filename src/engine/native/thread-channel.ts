/**
 * How a pool thread reaches the compiler on the main thread. The pool does not tell which thread a message came
 * from, so a thread that needs the compiler opens a channel of its own and sends the main thread one end.
 */
import { MessageChannel, MessagePort, parentPort } from 'node:worker_threads';
import { isRecord } from '../../support/lists.js';
import type { Backend, Toolchain } from '../../support/native-code.js';
import { outputOf, replyWithError, type TaskReply } from '../executor.js';
import { type CompileService, createToolchain, type ToolchainListener } from './toolchain.js';

/** What a thread is started with. */
export interface ThreadSettings {
  backend: Backend;
  /** Counts the uses of native code, in shared memory: a message could arrive after the build has ended. */
  uses: Int32Array;
}

interface Request {
  id: number;
  method: keyof CompileService;
  parameters: string[];
}

interface Answer {
  id: number;
  reply: TaskReply;
}

/** The thread's end. */
class CompileClient {
  private port?: MessagePort;
  private lastId = 0;
  private readonly waiting = new Map<number, (reply: TaskReply) => void>();

  async call<Value>(method: Request['method'], ...parameters: string[]): Promise<Value> {
    this.port ??= this.connect();
    this.lastId++;
    const request: Request = { id: this.lastId, method, parameters };
    const reply = new Promise<TaskReply>((resolve) => this.waiting.set(request.id, resolve));
    this.port.postMessage(request);
    return outputOf(await reply) as Value;
  }

  private connect(): MessagePort {
    const { port1: ours, port2: theirs } = new MessageChannel();
    ours.on('message', ({ id, reply }: Answer) => {
      this.waiting.get(id)?.(reply);
      this.waiting.delete(id);
    });
    parentPort?.postMessage({ compilerPort: theirs }, [theirs]);
    return ours;
  }
}

/** In the thread. */
export function threadToolchain({ backend, uses }: ThreadSettings): Toolchain {
  const client = new CompileClient();
  const service: CompileService = {
    instructionSet: () => client.call('instructionSet'),
    findLibrary: (source) => client.call('findLibrary', source),
    compileLibrary: (source) => client.call('compileLibrary', source),
    rejectLibrary: (path, cause) => client.call('rejectLibrary', path, cause),
  };
  return createToolchain(backend, service, {
    noteUse: () => void Atomics.add(uses, 0, 1),
    noteFailure: (cause) => parentPort?.postMessage({ compilerFailure: cause }),
  });
}

function serve(port: MessagePort, service: CompileService): void {
  const answer = async ({ id, method, parameters: [first, second] }: Request): Promise<void> => {
    const reply = await service[method](first, second).then((output) => ({ output }), replyWithError);
    port.postMessage({ id, reply } satisfies Answer);
  };
  port.on('message', (request: Request) => void answer(request));
  port.unref();
}

/** On the main thread, for each message from another. */
export function handleThreadMessage(
  message: unknown,
  service: CompileService,
  listener: ToolchainListener,
): void {
  if (!isRecord(message)) return;
  if (message.compilerPort instanceof MessagePort) serve(message.compilerPort, service);
  if (typeof message.compilerFailure === 'string') listener.noteFailure(message.compilerFailure);
}
