// WebAssembly text to its binary form.
import loadWabt from 'wabt';

let assembler: ReturnType<typeof loadWabt> | undefined;

export async function assemble(wat: string): Promise<Uint8Array<ArrayBuffer>> {
  assembler ??= loadWabt();
  // As bytes, because wabt copies a string to its own small stack.
  const module = (await assembler).parseWat('kernel.wat', new TextEncoder().encode(wat));
  try {
    return new Uint8Array(module.toBinary({}).buffer);
  } finally {
    module.destroy();
  }
}
