declare module "hyparquet-compressors/src/*" {
  export const { decompressBrotli, gunzip, decompressLz4, decompressLz4Raw }: typeof import("hyparquet-compressors");
}
