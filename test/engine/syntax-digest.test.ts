import { expect, test } from 'vitest';
import { computeSyntaxDigest } from '../../src/engine/syntax-digest.js';

test.each([
  ['f(a, b);', '/** Why. */\nf(a, /* b */\n  b); // So.'],
  ['x = `${a}`;', 'x = `${a /* ` */}`;'],
  ['x = a / b / c;', 'x = a /* / */ / b / c; // "'],
])('%j says the same as %j', (left, right) => {
  expect(computeSyntaxDigest(left)).toBe(computeSyntaxDigest(right));
});

test.each([
  ['x = "// a";', 'x = "// b";'],
  ['x = `${y} /* a */`;', 'x = `${y} /* b */`;'],
  ['x = `a b`;', 'x = `a  b`;'],
  ['if (x) /[/*]a[*/]/.test(y);', 'if (x) /[/*]b[*/]/.test(y);'],
  ['function f() { return /* */ 1; }', 'function f() { return /*\n*/ 1; }'],
  ['a\n++\nb', 'a++\nb'],
  ['broken( // a', 'broken( // b'],
])('%j differs from %j', (left, right) => {
  expect(computeSyntaxDigest(left)).not.toBe(computeSyntaxDigest(right));
});
