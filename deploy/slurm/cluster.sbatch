#!/bin/bash
# Runs one job on a head and on satellites across the allocation.
#
#   sbatch --ntasks=8 --cpus-per-task=16 --time=4:00:00 cluster.sbatch rows|count GRAPH [QUERY] -o ANSWER
#
# It also takes --json, --by-size, and the head's --fac, --lease, --listen, --lock-wait, --max-disk
# and --max-memory.
# The job's place is kept in ANSWER.state, so the same command continues after any interruption.
# WILDSETS names the program, if it is not on the path.
#
#SBATCH --job-name=wildsets
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append

set -euo pipefail

say() { printf 'wildsets: %s\n' "$*" >&2; }
die() { say "$@"; exit 1; }
usage() { die "usage: sbatch [OPTIONS] cluster.sbatch rows|count GRAPH [QUERY] -o ANSWER"; }

read_arguments() {
    case ${1-} in
        rows) fetch=(jobs stream) submit=(submit --id answer) ;;
        count) fetch=(jobs count) submit=(submit --id answer --sizes-only) ;;
        *) usage ;;
    esac
    shift
    answer='' listen=0.0.0.0:0 serve=(head)
    # NFS may keep the lock of a node that has failed, which is when Slurm requeues a job.
    local lock_wait=10s
    ((${SLURM_RESTART_COUNT:-0} == 0)) || lock_wait=15m
    ((SLURM_JOB_NUM_NODES > 1)) || listen=127.0.0.1:0
    while (($#)); do
        case $1 in
            --output=* | --listen=* | --fac=* | --lease=* | --lock-wait=* | --max-disk=* | --max-memory=*)
                set -- "${1%%=*}" "${1#*=}" "${@:2}"
                continue
                ;;
            -o | --output) answer=${2-}; shift ;;
            --listen) listen=${2-}; shift ;;
            --lock-wait) lock_wait=${2-}; shift ;;
            --fac | --lease | --max-disk | --max-memory) serve+=("$1" "${2-}"); shift ;;
            --json) fetch+=("$1") ;;
            --csv) [[ ${fetch[1]} == stream ]] || die "--csv goes with rows"; fetch+=("$1") ;;
            --by-size) [[ ${fetch[1]} == count ]] || die "--by-size goes with count"; fetch+=("$1") ;;
            *) submit+=("$1") ;;
        esac
        shift || usage
    done
    [[ $answer && $answer != - ]] || usage
    [[ $answer == /* ]] || answer=$PWD/$answer
    [[ ! -e $answer || -f $answer ]] || die "$answer is not a plain file"
    for argument in "${submit[@]:3}"; do
        [[ ! $argument -ef $answer ]] || die "$answer is an input: choose another file for the answer"
    done
    state=$answer.state
    serve+=(--lock-wait "$lock_wait")
}

new_token() { od -An -N32 -tx1 /dev/urandom | tr -d ' \n'; }
is_alive() { kill -0 "$1" 2>/dev/null; }
client() { WILDSETS_CLIENT_TOKEN=$client_token "$wildsets" "$@" --head "$url"; }
# The tasks of a sweep find no rows, and show only in the share.
progress() { client jobs list --json | grep -oE '"(packed_rows|rows|share)":[0-9.]*'; }

# Tokens travel in the environment, which other users cannot read, and last for one run.
start_head() {
    local announced=$state/address.$SLURM_JOB_ID
    rm -f "$announced"
    WILDSETS_CLIENT_TOKEN=$client_token WILDSETS_SATELLITE_TOKEN=$satellite_token \
        "$wildsets" "${serve[@]}" --listen "$listen" --state-dir "$state" --address-file "$announced" &
    head=$!
    until [[ -s $announced ]]; do
        is_alive "$head" || die "the head did not start"
        sleep 0.1
    done
    # Only now is the folder ours: a second job's head is refused before it comes this far.
    url=$(<"$announced")
    mv "$announced" "$state/address"
    (umask 077 && echo "$client_token" >"$state/token")
}

# A satellite for each task; or, if only nodes were asked for, one with all the job's CPUs on each node.
start_satellites() {
    local srun=(srun --job-name=satellites --export=ALL --mpi=none --kill-on-bad-exit=0 --wait=0)
    if [[ ${SLURM_CPUS_PER_TASK-}${SLURM_NTASKS-}${SLURM_NTASKS_PER_NODE-} ]]; then
        # Some releases of srun do not inherit --cpus-per-task.
        srun+=(--cpus-per-task="${SLURM_CPUS_PER_TASK:-1}")
    else
        # shellcheck disable=SC2016 # Each node has its own number.
        srun+=(--ntasks-per-node=1 --cpu-bind=none sh -c 'exec "$@" --threads "$SLURM_CPUS_ON_NODE"' sh)
    fi
    WILDSETS_SATELLITE_TOKEN=$satellite_token "${srun[@]}" "$wildsets" satellite --head "$url" &
    satellites=$!
}

# Submitting again starts nothing new, and is refused if the graph or the query has changed.
submit_jobs() {
    if ! ids=$(client "${submit[@]}"); then
        # A head that does not answer may still have work.
        if stored=$(client jobs list --json) && [[ -z $stored && ! -e $state/set-aside ]]; then discard=yes; fi
        [[ $discard ]] || say "$state holds earlier work: to start afresh, remove it or choose another answer"
        exit 1
    fi
    for id in $(client jobs list | awk '$2 == "failed" || $2 == "cancelled" { print $1 }'); do
        client jobs resume "$id" >&2
    done
    progress_at_start=$(progress)
}

# A client waits for ever, so it is stopped here if nothing is left to work for it.
fetch_answer() {
    WILDSETS_CLIENT_TOKEN=$client_token "$wildsets" "${fetch[@]}" "$1" --head "$url" &
    fetcher=$!
    while is_alive "$fetcher"; do
        is_alive "$head" || die "the head has stopped; submit the job again to continue"
        is_alive "$satellites" || die "every satellite has stopped; submit the job again to continue"
        sleep 0.1
    done
    wait "$fetcher"
    fetcher=''
    [[ $(client jobs show "$1" --json) == *'"state":"done"'* ]] || die "job $1 was stopped before its end"
}

# Slurm requeues a pre-empted job, but not one that runs out of time.
on_time_limit() {
    [[ $progress_at_start && $(progress) != "$progress_at_start" ]] ||
        die "time is up and this run made no progress, so it is not requeued: it needs more time or more disk"
    say "time is nearly up: requeueing"
    stop_all
    scontrol requeue "$SLURM_JOB_ID" || die "Slurm will not requeue the job; submit it again to continue"
    exit
}

stop() {
    [[ $1 ]] || return 0
    kill "$1" 2>/dev/null || true
    wait "$1" || true
}

stop_all() {
    stop "$fetcher"
    # Asked through Slurm, satellites hand their work back. A signal to srun would kill them, and Slurm
    # would log a SIGTERM as an error.
    if [[ $satellites ]] && is_alive "$satellites" && scancel --quiet --signal=INT "$SLURM_JOB_ID"; then
        for _ in {1..100}; do
            is_alive "$satellites" || break
            sleep 0.1
        done
    fi
    stop "$satellites"
    [[ -z $url ]] || rm -f "$state/address" "$state/token" "$state/answer"
    stop "$head"
    fetcher='' satellites='' head='' url=''
}

clean_up() {
    trap '' TERM USR1
    stop_all
    if [[ $discard ]]; then rm -rf "$state"; else rmdir "$state" 2>/dev/null || true; fi
}

[[ ${SLURM_JOB_ID-} ]] || usage
read_arguments "$@"
wildsets=$(command -v "${WILDSETS:-wildsets}") || die "cannot find the program: put it on the path, or set WILDSETS"
[[ ! -e $state || -d $state/logs || -z $(ls -A "$state") ]] || die "$state is not a state folder"
(umask 077 && mkdir -p "$state")

client_token=$(new_token) satellite_token=$(new_token)
head='' satellites='' fetcher='' url='' progress_at_start='' discard=''
trap clean_up EXIT
trap 'exit 143' TERM
trap on_time_limit USR1

start_head
submit_jobs
start_satellites
say "to watch: wildsets jobs --head $url --token-file $(printf %q "$state/token")"
for id in $ids; do
    fetch_answer "$id"
done >"$state/answer"

sync "$state/answer"
mv "$state/answer" "$answer"
sync "$(dirname "$answer")"
discard=yes
say "the answer is in $answer"
