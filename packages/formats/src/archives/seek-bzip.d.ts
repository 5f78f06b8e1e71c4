declare module "@openpgp/seek-bzip" {
  const bzip: {
    decode(
      input: { read(into: Uint8Array, from: number, length: number): number; readByte(): number; eof(): boolean },
      output: { writeByte(byte: number): void },
      several: true,
    ): void;
  };
  export default bzip;
}
