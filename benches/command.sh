#!/usr/bin/env bash
# The command against zstd on a cached 200 MB file, and its peak memory on pipes.
#
#     cargo build --release --features cli
#     benches/command.sh [speed] [memory]
#
# The data is the files of the folder HUFFKRAFT_CORPUS, or this crate's sources, repeated.
# Needs zstd and GNU time. HUFFKRAFT names the program, if it is not target/release/huffkraft.
set -euo pipefail

root=$(dirname "$0")/..
huffkraft=${HUFFKRAFT:-$root/target/release/huffkraft}
sections=${*:-speed memory}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Prints the first $2 bytes of the file $1, repeated without end.
repeat() {
    head -c "$2" < <(while cat "$1" 2>/dev/null; do :; done)
}

microseconds() {
    local start=${EPOCHREALTIME//[.,]/}
    "$@" >/dev/null
    echo $((${EPOCHREALTIME//[.,]/} - start))
}

# Gives both programs the same options, on the files $3 and $4. They take turns and keep their best.
race() {
    local title=$1 options=$2 ours=$3 theirs=$4
    for _ in 1 2 3 4 5 6 7; do
        echo "$(microseconds "$huffkraft" -T1 $options "$ours") $(microseconds zstd -1 -T1 $options "$theirs")"
    done | awk -v title="$title" '
        NR == 1 || $1 < ours { ours = $1 }
        NR == 1 || $2 < theirs { theirs = $2 }
        END { printf "%-11s %5.0f MB/s, zstd %5.0f MB/s: %.2f times\n", title, 2e8 / ours, 2e8 / theirs, theirs / ours }'
}

speed() {
    "$huffkraft" -q "$scratch/data"
    zstd -q -1 "$scratch/data"
    echo "sizes       $(wc -c <"$scratch/data.hk") bytes, zstd $(wc -c <"$scratch/data.zst") bytes"
    race compress -c "$scratch/data" "$scratch/data"
    race decompress -dc "$scratch/data.hk" "$scratch/data.zst"
}

memory() {
    for len in 50000000 $((5 << 30)); do
        restored=$(repeat "$scratch/data" "$len" |
            /usr/bin/time -f %M -o "$scratch/compress" "$huffkraft" -T2 |
            /usr/bin/time -f %M -o "$scratch/decompress" "$huffkraft" -T2 -d | wc -c)
        [[ $restored -eq $len ]]
        echo "peak at -T2 on $len bytes: $(<"$scratch/compress") KiB to compress, $(<"$scratch/decompress") KiB to decompress"
    done
}

find -L "${HUFFKRAFT_CORPUS:-$root/src}" -type f -print0 | sort -z | xargs -0 cat >"$scratch/corpus"
[[ -s $scratch/corpus ]] || { echo "$0: no data" >&2; exit 1; }
repeat "$scratch/corpus" 200000000 >"$scratch/data"
for section in $sections; do
    case $section in
        speed | memory) "$section" ;;
        *) echo "usage: $0 [speed] [memory]" >&2; exit 2 ;;
    esac
done
