import { crc32, deflateSync } from 'node:zlib';

const [WIDTH, HEIGHT] = [240, 160];

/** A PNG of slanted stripes in one colour, to stand for a product's photograph. */
export function swatch(colour: readonly number[], stripeWidth: number): Buffer {
  const pixel = (x: number, y: number) => Math.floor((x + y) / stripeWidth) % 2;
  const rows = Array.from({ length: HEIGHT }, (_, y) => [
    0,
    ...Array.from({ length: WIDTH }, (_, x) => pixel(x, y)),
  ]);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    // 8 bits for each pixel, which picks from the palette.
    chunk('IHDR', [...uint32(WIDTH), ...uint32(HEIGHT), 8, 3, 0, 0, 0]),
    chunk('PLTE', [...colour, ...colour.map((part) => Math.round(part * 0.88))]),
    chunk('IDAT', deflateSync(Buffer.from(rows.flat()))),
    chunk('IEND', []),
  ]);
}

function chunk(type: string, data: number[] | Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.from([...uint32(data.length), ...body, ...uint32(crc32(body))]);
}

function uint32(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
}
