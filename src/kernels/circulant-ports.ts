/** Moves frames between the decoder's ports and the slots of the circulant layout: its `insert` and `extract`. */
import { largest, range } from '../support/lists.js';
import type { Buffer, CirculantMemory } from './circulant-memory.js';
import type { FunctionBuilder } from './function-builder.js';
import type { Lanes } from './lanes.js';
import type { Ports } from './layout.js';
import type { ModuleBuilder } from './module-builder.js';
import { Moves } from './moves.js';
import { load, mul, or, select, shr, type Value } from './tree.js';

interface Slots {
  lanes: Lanes;
  slots: number;
  /** The address of the mask of the lanes that hold a new frame. */
  freshLanes: number;
  columnPlaces?: number[];
}

export function definePortTransfers(
  module: ModuleBuilder,
  memory: CirculantMemory,
  slots: Slots,
  ports: Ports,
): void {
  const { lanes, columnPlaces } = slots;
  if (!columnPlaces) {
    const transfers = new Transfers(module, memory, slots, ports);
    module.define('insert', ['i32'], (code, slot) => transfers.insert(code, slot));
    module.define('extract', ['i32'], (code, slot) => transfers.extract(code, slot));
    return;
  }
  // An embedded matrix has a second set of ports, in the order of the circulants.
  const reserve = (): number => module.allocate((memory.columns.length * memory.blockBytes) / slots.slots);
  const outputPlaces = columnPlaces.slice(0, ports.outputColumns);
  const inner = {
    outputColumns: largest(outputPlaces) + 1,
    channel: reserve(),
    output: reserve(),
    bias: ports.bias === undefined ? undefined : reserve(),
  };
  const transfers = new Transfers(module, memory, slots, inner);
  const columns = range(0, columnPlaces.length);
  const inwards = new Moves(module, lanes, columns, columnPlaces);
  const outwards = new Moves(module, lanes, outputPlaces, columns.slice(0, ports.outputColumns));
  module.define('insert', ['i32'], (code, slot) => {
    inwards.emit(code, ports.channel, inner.channel);
    if (ports.bias !== undefined && inner.bias !== undefined) inwards.emit(code, ports.bias, inner.bias);
    transfers.insert(code, slot);
  });
  module.define('extract', ['i32'], (code, slot) => {
    transfers.extract(code, slot);
    outwards.emit(code, inner.output, ports.output);
  });
}

/** A vector of a block holds 1/F of a vector of a port, with each value in one of F lanes. */
class Transfers {
  private readonly lanes: Lanes;
  private readonly slots: number;
  private readonly portBlockBytes: number;
  /** For each slot, the mask of its lanes. */
  private readonly masks: number;

  constructor(
    module: ModuleBuilder,
    private readonly memory: CirculantMemory,
    private readonly layout: Slots,
    private readonly ports: Ports,
  ) {
    const { lanes, slots } = layout;
    this.lanes = lanes;
    this.slots = slots;
    this.portBlockBytes = memory.blockBytes / slots;
    const maskOf = (slot: number): number[] =>
      range(0, lanes.countIn(module)).map((lane) => Number(lane % slots === slot));
    this.masks = module.data(lanes.mask(range(0, slots).flatMap(maskOf)));
  }

  private inPort(code: FunctionBuilder, index: Value): Value {
    return code.hold(shr(index, Math.log2(this.slots)));
  }

  insert(code: FunctionBuilder, slot: Value): void {
    const { memory, ports, lanes, slots } = this;
    const isOwn = code.hold(load(this.masks, mul(slot, code.vectorBytes)));
    const pairs = memory.columns.flatMap(({ channel, bias }, block): [number, Buffer][] => {
      const start = block * this.portBlockBytes;
      return [
        [ports.channel + start, channel],
        ...(bias ? [[(ports.bias ?? 0) + start, bias] as [number, Buffer]] : []),
      ];
    });
    memory.alongBlock(code, (index) => {
      const inPort = this.inPort(code, index);
      for (const [port, { address }] of pairs) {
        const given = lanes.repeatEach(code, load(port, inPort), slots);
        memory.store(code, address, index, slots === 1 ? given : select(isOwn, given, load(address, index)));
      }
    });
    for (const [, { address }] of pairs) memory.finishBuffer(code, address);
    code.store(this.layout.freshLanes, 0, or(load(this.layout.freshLanes), isOwn));
  }

  extract(code: FunctionBuilder, slot: Value): void {
    const { memory, lanes, slots } = this;
    const firstLane = slots === 1 ? undefined : code.hold(mul(slot, lanes.bytes));
    const { outputColumns = Infinity } = this.ports;
    const wanted = memory.columns.slice(0, Math.ceil((outputColumns * lanes.bytes) / this.portBlockBytes));
    // Downwards, so the spare lanes at the end of a block are overwritten by the start of the next.
    memory.alongBlock(code, (index) => {
      const inPort = this.inPort(code, index);
      wanted.forEach(({ posterior, bias }, block) => {
        const value = memory.read(posterior, 0, index, firstLane);
        const biased = code.hold(bias ? lanes.add(value, memory.read(bias, 0, index, firstLane)) : value);
        const own = lanes.everyNth(code, biased, slots);
        code.storePart(
          this.ports.output + block * this.portBlockBytes,
          inPort,
          own,
          0,
          code.vectorBytes / slots,
        );
      });
    });
  }
}
