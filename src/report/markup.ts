/** XML cannot hold most control characters, not even as references. Each becomes the replacement character. */
export function withXmlCharacters(text: string): string {
  return text.replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');
}

/** Safe as text and in attributes, in HTML and SVG. */
export function escape(text: string): string {
  return withXmlCharacters(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function svgDocument(width: number, height: number, parts: string[]): string {
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  const body = [`<rect width="${width}" height="${height}" fill="white"/>`, ...parts].join('\n');
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="Helvetica, Arial, sans-serif" font-size="12">\n${body}\n</svg>\n`;
}
