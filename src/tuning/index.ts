export * from './error.ts';
export * from './key-table.ts';
export * from './keyboard-map.ts';
export * from './mts.ts';
export * from './notes.ts';
export * from './scale.ts';
export * from './strings.ts';
export * from './temperaments.ts';
