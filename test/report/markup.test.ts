import { expect, test } from 'vitest';
import { gallerySvg } from '../../src/report/gallery.js';
import { plotSvg } from '../../src/report/plot.js';

test('characters that XML cannot hold are replaced in drawings', async () => {
  const name = 'a\u0000\u0007\u001b\uffff\ud800é𝔽z';
  const drawings = [
    await plotSvg({
      type: 'plot',
      file: '',
      xTitle: name,
      yTitle: 'y',
      series: [{ name, points: [{ x: 1, y: 1 }] }],
    }),
    gallerySvg({
      type: 'gallery',
      file: '',
      graphs: [{ caption: name, variables: 1, checks: [[0]], punctured: [] }],
    }),
  ];
  for (const svg of drawings) {
    expect(svg).toContain(`a${'\ufffd'.repeat(5)}é𝔽z`);
    expect(svg.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cs}\uffff]/u);
  }
});
