#!/usr/bin/env bash
# The command against zstd and pigz on a cached 200 MB file, and its peak memory on pipes.
#
#     cargo build --release --features cli
#     benches/command.sh [speed] [gzip] [memory]
#
# The data is the files of the folder HUFFKRAFT_CORPUS, or this crate's sources, repeated.
# Needs zstd, pigz and GNU time. HUFFKRAFT names the program, if it is not target/release/huffkraft.
set -euo pipefail

root=$(dirname "$0")/..
huffkraft=${HUFFKRAFT:-$root/target/release/huffkraft}
sections=${*:-speed gzip memory}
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

# Races our options $2 on the file $3 against the command $4 on $5. They take turns and keep their best.
race() {
    local title=$1 options peer
    read -ra options <<<"$2"
    read -ra peer <<<"$4"
    for _ in 1 2 3 4 5 6 7; do
        echo "$(microseconds "$huffkraft" -T1 "${options[@]}" "$3") $(microseconds "${peer[@]}" "$5")"
    done | awk -v title="$title" -v peer="${peer[0]}" '
        NR == 1 || $1 < ours { ours = $1 }
        NR == 1 || $2 < theirs { theirs = $2 }
        END { printf "%-11s %5.0f MB/s, %s %5.0f MB/s: %.2f times\n", title, 2e8 / ours, peer, 2e8 / theirs, theirs / ours }'
}

speed() {
    "$huffkraft" -q "$scratch/data"
    zstd -q -1 "$scratch/data"
    echo "sizes       $(wc -c <"$scratch/data.hk") bytes, zstd $(wc -c <"$scratch/data.zst") bytes"
    race compress -c "$scratch/data" "zstd -1 -T1 -c" "$scratch/data"
    race decompress -dc "$scratch/data.hk" "zstd -dc" "$scratch/data.zst"
}

gzip() {
    local ours theirs
    ours=$("$huffkraft" --format gzip -c "$scratch/data" | wc -c)
    theirs=$(pigz -H -p1 -c "$scratch/data" | wc -c)
    echo "sizes       $ours bytes, pigz $theirs bytes"
    race gzip "--format gzip -c" "$scratch/data" "pigz -H -p1 -c" "$scratch/data"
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
        speed | gzip | memory) "$section" ;;
        *) echo "usage: $0 [speed] [gzip] [memory]" >&2; exit 2 ;;
    esac
done
