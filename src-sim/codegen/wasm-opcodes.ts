/** Opcodes from the WebAssembly specification, section 5.4. */
import type { StorageType, ValueType } from '../ir/ir.ts';

export type LocalType = ValueType | 'v128';

export const TYPE_CODE: Record<LocalType, number> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c, v128: 0x7b };

// prettier-ignore
export const LOAD: Record<StorageType, number> = {
  i32: 0x28, i64: 0x29, f32: 0x2a, f64: 0x2b, i8: 0x2c, u8: 0x2d, i16: 0x2e, u16: 0x2f,
};

// prettier-ignore
export const STORE: Record<StorageType, number> = {
  i32: 0x36, i64: 0x37, f32: 0x38, f64: 0x39, i8: 0x3a, u8: 0x3a, i16: 0x3b, u16: 0x3b,
};

/** The specification numbers each type's operators consecutively, in these orders. */
const INTEGER_TESTS = ['eqz', 'eq', 'ne', 'slt', 'ult', 'sgt', 'ugt', 'sle', 'ule', 'sge', 'uge'] as const;
const FLOAT_TESTS = ['eq', 'ne', 'flt', 'fgt', 'fle', 'fge'] as const;
// prettier-ignore
const INTEGER_OPERATORS = [
  'clz', 'ctz', 'popcount', 'add', 'sub', 'mul', 'sdiv', 'udiv', 'srem', 'urem', 'and', 'or', 'xor', 'shl', 'sshr',
  'ushr', 'rotl',
] as const;
// prettier-ignore
const FLOAT_OPERATORS = [
  'fabs', 'fneg', 'ceil', 'floor', 'trunc', 'rint', 'sqrt', 'add', 'sub', 'mul', 'fdiv', 'fmin', 'fmax', 'copysign',
] as const;

export type Operator = (
  typeof INTEGER_TESTS | typeof FLOAT_TESTS | typeof INTEGER_OPERATORS | typeof FLOAT_OPERATORS
)[number];

function numbered(names: readonly Operator[], first: number): [Operator, number][] {
  return names.map((name, index) => [name, first + index]);
}

export const OPERATORS: Record<ValueType, Map<Operator, number>> = {
  i32: new Map([...numbered(INTEGER_TESTS, 0x45), ...numbered(INTEGER_OPERATORS, 0x67)]),
  i64: new Map([...numbered(INTEGER_TESTS, 0x50), ...numbered(INTEGER_OPERATORS, 0x79)]),
  f32: new Map([...numbered(FLOAT_TESTS, 0x5b), ...numbered(FLOAT_OPERATORS, 0x8b)]),
  f64: new Map([...numbered(FLOAT_TESTS, 0x61), ...numbered(FLOAT_OPERATORS, 0x99)]),
};

export type Conversion = 'sext' | 'zext' | 'wrap' | 'stof' | 'utof' | 'ftos' | 'ftou' | 'fresize' | 'bitcast';

// prettier-ignore
export const CONVERSIONS: Partial<Record<`${Conversion} ${ValueType} ${ValueType}`, number[]>> = {
  'wrap i64 i32': [0xa7], 'sext i32 i64': [0xac], 'zext i32 i64': [0xad],
  'stof i32 f32': [0xb2], 'utof i32 f32': [0xb3], 'stof i64 f32': [0xb4], 'utof i64 f32': [0xb5],
  'stof i32 f64': [0xb7], 'utof i32 f64': [0xb8], 'stof i64 f64': [0xb9], 'utof i64 f64': [0xba],
  'fresize f64 f32': [0xb6], 'fresize f32 f64': [0xbb],
  'bitcast f32 i32': [0xbc], 'bitcast f64 i64': [0xbd], 'bitcast i32 f32': [0xbe], 'bitcast i64 f64': [0xbf],
  'ftos f32 i32': [0xfc, 0], 'ftou f32 i32': [0xfc, 1], 'ftos f64 i32': [0xfc, 2], 'ftou f64 i32': [0xfc, 3],
  'ftos f32 i64': [0xfc, 4], 'ftou f32 i64': [0xfc, 5], 'ftos f64 i64': [0xfc, 6], 'ftou f64 i64': [0xfc, 7],
};

/** Each follows the prefix 0xfd. */
// prettier-ignore
export const VECTOR_OPERATORS = {
  'v128.load': 0, 'v128.store': 11, 'i32x4.splat': 17, 'f64x2.splat': 20, 'f64x2.replace_lane': 34, 'i32x4.eq': 55,
  'f64x2.le': 75, 'v128.and': 78, 'i32x4.all_true': 163, 'f64x2.add': 240, 'f64x2.sub': 241,
} as const;

export type VectorOperator = keyof typeof VECTOR_OPERATORS;
