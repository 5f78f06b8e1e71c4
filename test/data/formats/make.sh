# Writes the compressed fixtures. Run in this folder: sh make.sh
for tool in bzip2:bz2 xz:xz; do
  { printf 'y\n10\n' | "${tool%:*}"; printf '25\n' | "${tool%:*}"; } > "two-streams.csv.${tool#*:}"
  head -c 70000000 /dev/zero | "${tool%:*}" > "oversized.${tool#*:}"
done
printf 'y\n10\n25\n' > d.csv && zip -q -fz -m zip64.zip d.csv
