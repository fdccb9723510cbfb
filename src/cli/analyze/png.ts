// A palette image as a data URL, for a spectrogram inside an SVG.
import { crc32, deflateSync } from 'node:zlib';

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** Each row holds indexes into `palette`, which holds red, green and blue. */
export function pngUrl(rows: Uint8Array[], palette: number[][]): string {
  const [BIT_DEPTH, INDEXED, UNFILTERED] = [8, 3, 0];
  const header = Buffer.alloc(13);
  header.writeUInt32BE(rows[0].length);
  header.writeUInt32BE(rows.length, 4);
  header.set([BIT_DEPTH, INDEXED], 8);
  const file = Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', header),
    chunk('PLTE', Uint8Array.from(palette.flat())),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flatMap((row) => [Uint8Array.of(UNFILTERED), row])))),
    chunk('IEND', new Uint8Array()),
  ]);
  return `data:image/png;base64,${file.toString('base64')}`;
}
