/** `plan`: asks the cache about each step, runs none, and prints the answer as a table, a flowchart or JSON. */
import { dependenciesOf } from '../engine/graph.js';
import { type PlannedStep, planOf } from '../engine/plan.js';
import { groupBy } from '../support/lists.js';
import { type BuildFlags, EXIT } from './options.js';
import { loadSpecs, requireFolders, withEngine } from './session.js';
import { selectedNodes } from './spec-build.js';
import { aligned, say } from './terminal.js';

function mermaid(plan: PlannedStep[]): string[] {
  const names = new Map(plan.map(({ node }, index) => [node, `n${index}`]));
  return [
    'flowchart TD',
    ...plan.map(
      ({ node, action }) =>
        `  ${names.get(node)}["${node.id}<br/>${node.definition.name}"]${action === 'cached' ? '' : ':::pending'}`,
    ),
    ...plan.flatMap(({ node }) =>
      dependenciesOf(node).map((input) => `  ${names.get(input)} --> ${names.get(node)}`),
    ),
    '  classDef pending fill:#ffe9c7,stroke:#d55e00',
  ];
}

function table(name: string, plan: PlannedStep[]): string[] {
  const counts = [...groupBy(plan, ({ action }) => action)].map(
    ([action, steps]) => `${steps.length} ${action === 'run' ? 'to run' : action}`,
  );
  return [
    ...aligned(plan.map(({ node, action, reasons }) => [`  ${action}`, node.id, reasons.join('; ')])),
    `${name}: ${counts.join(', ')}`,
  ];
}

export async function planCommand(
  paths: string[],
  flags: BuildFlags & { mermaid?: boolean },
): Promise<number> {
  requireFolders(flags);
  const specs = loadSpecs(paths, flags);
  return withEngine(flags.cache, { jobs: 1, backend: 'wasm' }, async (engine) => {
    for (const spec of specs) {
      const selected = selectedNodes(spec, flags.only);
      const wholePlan = planOf(engine.cache, spec.name, engine.lookUp(spec.nodes));
      const plan = wholePlan.filter(({ node }) => selected.has(node));
      const entries = plan.map(({ node, action, reasons }) => [node.id, { action, reasons }] as const);
      const lines = flags.mermaid ? mermaid(plan) : table(spec.name, plan);
      say(flags.json ? JSON.stringify({ steps: Object.fromEntries(entries) }) : lines.join('\n'));
    }
    return EXIT.done;
  });
}
