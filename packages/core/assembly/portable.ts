// What src/data/portable.ts means to AssemblyScript. An array is the address of its first cell.

export type Int = i32;
export type Float = f64;

@unmanaged
class Cells<Stored, Value> {
  @inline
  @operator("[]")
  get(place: Int): Value {
    return load<Stored>(changetype<usize>(this) + place * sizeof<Stored>());
  }

  @inline
  @operator("[]=")
  set(place: Int, value: Value): void {
    store<Stored>(changetype<usize>(this) + place * sizeof<Stored>(), value);
  }
}

export type Floats = Cells<f64, Float>;
export type Ints = Cells<i32, Int>;
export type Shorts = Cells<u16, Int>;
export type Bytes = Cells<u8, Int>;

// The host's own, so that its last bit is the same.
export declare function log(x: Float): Float;

export function whole(x: Float): Int {
  return i32(x);
}
