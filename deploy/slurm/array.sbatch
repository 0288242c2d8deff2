#!/bin/bash
# Runs one job as independent parts, with no network. The last task to end merges them.
#
#   sbatch --array=0-99 --time=4:00:00 array.sbatch rows|count GRAPH [QUERY] -o ANSWER
#
# Parts and their checkpoints are kept beside ANSWER, so the same command continues after any interruption.
# To run only some parts again, give their number in all: sbatch --array=3,17 array.sbatch ... --parts 100
# WILDSETS names the program, if it is not on the path.
#
#SBATCH --job-name=wildsets
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append

set -euo pipefail
shopt -s nullglob

say() { printf 'wildsets: %s\n' "$*" >&2; }
die() { say "$@"; exit 1; }
usage() { die "usage: sbatch --array=0-LAST [OPTIONS] array.sbatch rows|count GRAPH [QUERY] -o ANSWER"; }

read_arguments() {
    [[ ${1-} == rows || ${1-} == count ]] || usage
    answer='' parts=$SLURM_ARRAY_TASK_COUNT search=() merge=(merge)
    while (($#)); do
        case $1 in
            --output=* | --parts=*)
                set -- "${1%%=*}" "${1#*=}" "${@:2}"
                continue
                ;;
            -o | --output) answer=${2-}; shift ;;
            --parts) parts=${2-}; shift ;;
            --csv) [[ ${search[0]} == rows ]] || die "--csv goes with rows"; merge+=("$1") ;;
            *) search+=("$1") ;;
        esac
        shift || usage
    done
    [[ $answer && $answer != - && $parts =~ ^[1-9][0-9]*$ ]] || usage
    ((SLURM_ARRAY_TASK_MAX < parts)) || die "$parts parts go from 0 to $((parts - 1)): change --array, or give --parts"
    [[ $answer == /* ]] || answer=$PWD/$answer
    [[ ! -e $answer || -f $answer ]] || die "$answer is not a plain file"
    for argument in "${search[@]:1}"; do
        [[ ! $argument -ef $answer ]] || die "$answer is an input: choose another file for the answer"
    done
}

# Names the job by its arguments and the files among them, so that no part of another job is taken as done.
digest() {
    for argument in "$parts" "${search[@]}"; do
        printf '%s\0' "$argument"
        [[ $argument != --*=* ]] || argument=${argument#*=}
        [[ ! -f $argument ]] || cat -- "$argument"
    done | sha256sum | cut -c1-12
}

# NFS may keep the lock of a node that has failed, which is when Slurm requeues a task. If the lock outlasts
# the wait, the search says so.
await_lock() {
    flock --nonblock "$1" true && return
    say "waiting up to 15 minutes for the lock that an earlier run of this task holds on $1"
    flock --wait 900 "$1" true || true
}

search_part() {
    local draft=$folder/draft-$part
    search+=(--part "$part/$parts" --checkpoint "$folder/checkpoint-$part")
    search+=(--threads "${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}")
    if [[ ${search[0]} == rows ]]; then
        ((${SLURM_RESTART_COUNT:-0} == 0)) || await_lock "$draft"
        "$wildsets" "${search[@]}" --output "$draft" &
    else
        "$wildsets" "${search[@]}" >"$draft" &
    fi
    searcher=$!
    trap 'stop; exit 143' TERM
    # Slurm requeues a pre-empted task, but not one that runs out of time.
    trap 'stop; scontrol requeue "${SLURM_ARRAY_JOB_ID}_$part"; exit' USR1
    wait "$searcher"
    trap '' USR1
    trap - TERM
    sync "$draft"
    mv "$draft" "$folder/part-$part"
}

# The search saves its checkpoint as it stops. Slurm's own SIGTERM may have reached it already.
stop() {
    kill "$searcher" 2>/dev/null || true
    wait "$searcher" || true
}

# True in one task of the array, once all have ended. Making a link is atomic, even on NFS.
is_last() {
    local roll=$folder/array-$SLURM_ARRAY_JOB_ID ended
    mkdir -p "$roll"
    touch "$roll/ended-$part"
    ended=("$roll"/ended-*)
    ((${#ended[@]} == SLURM_ARRAY_TASK_COUNT)) || return
    ln -s "$part" "$roll/last" 2>/dev/null
    [[ $(readlink "$roll/last") == "$part" ]]
}

[[ ${SLURM_ARRAY_TASK_ID-} ]] || usage
part=$SLURM_ARRAY_TASK_ID
read_arguments "$@"
wildsets=$(command -v "${WILDSETS:-wildsets}") || die "cannot find the program: put it on the path, or set WILDSETS"
wildsets=$(realpath "$wildsets")
folder=$answer.parts-$(digest)
mkdir -p "$folder"
trap '' USR1

[[ -e $folder/part-$part ]] || search_part
if is_last; then
    (cd "$folder" && "$wildsets" "${merge[@]}" part-* --output answer)
    sync "$folder/answer"
    mv "$folder/answer" "$answer"
    sync "$(dirname "$answer")"
    rm -rf "$folder"
    say "the answer is in $answer"
fi
