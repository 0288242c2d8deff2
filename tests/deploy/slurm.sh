#!/bin/bash
# Runs the scripts of deploy/slurm on a real Slurm with two nodes on this machine.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/lib.sh"
become_root "$@"

# This Slurm checks nobody's identity, so it gets a network of its own, with nothing but loopback. Its
# processes have a namespace too, and end with the test.
if (($$ != 1)); then
    need slurmctld=slurmctld slurmd=slurmd sbatch=slurm-client ip=iproute2 curl=curl
    exec unshare --net --uts --pid --mount-proc --kill-child "$0" "$@"
fi
hostname localhost
ip link set lo up
# Slurm's resolver sees no IPv4 on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

cluster=$root/deploy/slurm/cluster.sbatch
array=$root/deploy/slurm/array.sbatch
short=("$root/examples/gr-40-200.edges" --max-size 8)
# The slower engine makes a job of some seconds with few rows to compare.
long=("$root/examples/gr-40-200.edges" --max-size 10 --engine superclause)

start_slurm() {
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0,bf_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
MailProg=/bin/true
StateSaveLocation=$work/slurmctld
SlurmdSpoolDir=$work/%n
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/%n.pid
NodeName=big NodeHostname=localhost NodeAddr=127.0.0.1 Port=6821 CPUs=3
NodeName=small NodeHostname=localhost NodeAddr=127.0.0.1 Port=6822 CPUs=1
PartitionName=usual Nodes=ALL Default=YES PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
END
    mkdir slurmctld big small
    slurmctld -D &>slurmctld.log &
    slurmd -D -N big &>big.log &
    slurmd -D -N small &>small.log &
    await "Slurm to start" is_idle
}

# A running Slurm would go on writing into the folder that is being removed.
stop_all() {
    local daemons
    mapfile -t daemons < <(jobs -p)
    kill -KILL "${daemons[@]}"
    wait 2>/dev/null
    (($1 == 0)) || tail -n 20 "$work"/*.log "$work"/*.out
}

is_idle() { [[ $(sinfo --noheader --partition=usual --format=%t 2>/dev/null) == idle ]]; }
has_ended() { [[ -z $(squeue --noheader --jobs="$1") ]]; }
restarts_are() { [[ $(scontrol show job "$1") == *" Restarts=$2 "* ]]; }
submit() { sbatch --parsable "$@"; }

# finish JOB STATE: waits for a job, or all tasks of an array, to end in that state.
finish() {
    await "job $1 to end" has_ended "$1"
    local states
    states=$(squeue --noheader --states=all --jobs="$1" --format=%T | sort -u)
    [[ $states == "$2" ]] || fail "job $1 ended as $states, not $2"
}

# expect ANSWER LOCAL: the answer is right, and nothing else is left.
expect() {
    same_answer "$1" "$2" || fail "$1 differs from a local run"
    ! compgen -G "$1.*" || fail "something is left beside $1"
}

# The searching processes of a held job start frozen, and move only when nudged. So a fault
# meets a running job on a machine of any speed.
hold() {
    touch held
    cat >holder <<END
#!/bin/sh
case \$1 in satellite | rows)
    echo \$\$ >>"$work/held"
    echo \$\$ >"$work/held-part-\$SLURM_ARRAY_TASK_ID"
    kill -STOP \$\$ ;;
esac
exec "$WILDSETS" "\$@"
END
    chmod +x holder
}
# Both take the number of an array's part, to leave the other parts frozen.
signal_held() { xargs -r -a "held${2:+-part-$2}" kill "-$1" 2>/dev/null || true; }
nudge() { signal_held CONT "${1-}"; sleep 0.02; signal_held STOP "${1-}"; }
submit_held() { WILDSETS=$work/holder submit "$@"; }

# The head's view of the job whose answer is $answer.
fact() {
    [[ -s $answer.state/token ]] || return 0
    job_fact "$1" answer --head "$(<"$answer.state/address")" --token-file "$answer.state/token"
}
has_job() { [[ $(fact rows) ]]; }
gains_on() { nudge; (($(fact rows) + 0 > $1)); }
has_fleet() {
    nudge
    local metrics
    metrics=$(curl -fsS --noproxy '*' --oauth2-bearer "$(<"$answer.state/token")" "$(<"$answer.state/address")/metrics")
    grep -qx "wildsets_satellites $1" <<<"$metrics" && grep -qx "wildsets_threads $2" <<<"$metrics"
}

# advance SATELLITES THREADS: the job starts no further back than $rows, gains some, and is left running.
advance() {
    await "the head to have the job" has_job
    local start
    start=$(fact rows)
    ((start >= rows)) || fail "the job went back from $rows rows to $start"
    await "$1 satellites with $2 threads in all" has_fleet "$1" "$2"
    await "more rows" gains_on "$start"
    rows=$(fact rows)
    [[ $(fact state) == running ]] || fail "the job ended before the fault"
}

test_plain_runs() {
    "$WILDSETS" rows "${short[@]}" >short.rows
    "$WILDSETS" count "${short[@]}" --by-size >short.count
    printf 'DQc\nDhc\nD~{\n' >"three graphs.g6"
    "$WILDSETS" count "three graphs.g6" --json >three.count

    finish "$(submit --ntasks=2 --nodes=1 --cpus-per-task=1 "$cluster" rows "${short[@]}" --fac=4 -o "my rows")" COMPLETED
    expect "my rows" short.rows
    finish "$(submit --output=calm.out "$cluster" count "${short[@]}" --by-size --listen 127.0.0.1:0 -o count)" COMPLETED
    expect count short.count
    ! grep error calm.out || fail "a job that went well logged an error"
    finish "$(submit --export="WILDSETS=$WILDSETS" "$cluster" count "three graphs.g6" --json -o three)" COMPLETED
    cmp three three.count
    pass "cluster.sbatch lists and counts as a local run does"

    finish "$(submit --array=0-6 "$array" rows "${short[@]}" -o "array rows")" COMPLETED
    expect "array rows" short.rows
    finish "$(submit --array=0-2 "$array" count "${short[@]}" --by-size --output=array-count)" COMPLETED
    expect array-count short.count
    pass "array.sbatch lists and counts as a local run does"
}

# refused MESSAGE SBATCH-ARGUMENT...
refused() {
    local job
    job=$(submit --output=refused.out --open-mode=truncate "${@:2}")
    finish "$job" FAILED
    grep -qF -- "$1" refused.out || fail "job $job did not say: $1"
}

test_refusals() {
    refused "absent.edges" "$cluster" count absent.edges -o none
    refused "--fac" "$cluster" count "${short[@]}" --fac 0 -o none
    ! compgen -G 'none*' || fail "a job that never started left something"
    refused "is an input" "$cluster" count "three graphs.g6" -o "three graphs.g6"

    # A finished part of one query must not pass for that of another.
    refused "missing 1 of 2 parts: 1" --array=0 "$array" count "${short[@]}" --by-size --parts 2 -o halves
    refused "missing 1 of 2 parts: 0" --array=1 "$array" count "${short[@]}" --min-size 3 --parts 2 -o halves
    [[ ! -e halves ]] || fail "half of the parts made an answer"
    finish "$(submit --array=1 "$array" count "${short[@]}" --by-size --parts 2 -o halves)" COMPLETED
    same_answer halves short.count || fail "parts from two arrays differ from a local run"
    pass "bad input and missing parts fail the job, and a missing part can be run alone"
}

test_interrupted_cluster() {
    local answer=interrupted rows=0 job
    job=$(submit_held --nodes=1 --ntasks=2 "$cluster" rows "${long[@]}" -o $answer)
    advance 2 2
    refused "another head is using it" "$cluster" rows "${long[@]}" --lock-wait 0 -o $answer
    [[ $(fact state) == running ]] || fail "a second job disturbed the first"
    scancel "$job"
    finish "$job" CANCELLED
    [[ ! -e $answer ]] || fail "a cancelled job wrote an answer"
    refused "another graph or query" "$cluster" rows "${short[@]}" -o $answer
    # shellcheck disable=SC2016 # The arguments are the stand-in's.
    printf '#!/bin/sh\n[ "$1" = head ] && exec "%s" "$@"\n' "$WILDSETS" >unreachable
    chmod +x unreachable
    WILDSETS=$work/unreachable refused "holds earlier work" "$cluster" rows "${long[@]}" -o $answer
    pass "cancelled at $rows rows; a second job and another query are refused, and a silent head costs no work"

    job=$(submit_held --nodes=2 --exclusive --time=10 "$cluster" rows "${long[@]}" -o $answer)
    advance 2 4
    finish "$(submit --partition=urgent --exclusive --wrap=true)" COMPLETED
    await "the pre-empted job to be requeued" restarts_are "$job" 1
    pass "submitted again, and pre-empted at $rows rows"

    advance 2 4
    scontrol update JobId="$job" EndTime=now+85
    await "the warning of the time limit" grep -q "time is nearly up" "slurm-$job.out"
    signal_held CONT
    await "the job to requeue itself" restarts_are "$job" 2
    scontrol update JobId="$job" TimeLimit=10
    pass "requeued before its time limit, at $rows rows"

    advance 2 4
    signal_held CONT
    finish "$job" COMPLETED
    expect $answer long.rows
    pass "the interrupted job equals a local run: $(tail -n 1 $answer)"
}

test_hopeless_jobs() {
    local answer=hopeless rows=0 job
    : >held
    job=$(submit_held "$cluster" rows "${long[@]}" -o $answer)
    await "a satellite to start" test -s held
    signal_held KILL
    finish "$job" FAILED
    grep -q "every satellite has stopped" "slurm-$job.out" || fail "job $job did not miss its satellites"

    : >held
    job=$(submit_held "$cluster" rows "${long[@]}" -o $answer)
    await "a satellite to start" test -s held
    scancel --batch --signal=USR1 "$job"
    await "the job to give up" grep -q "it is not requeued" "slurm-$job.out"
    signal_held CONT
    finish "$job" FAILED

    job=$(submit_held --no-requeue --cpus-per-task=2 "$cluster" rows "${long[@]}" -o $answer)
    advance 1 2
    scancel --batch --signal=USR1 "$job"
    await "the warning of the time limit" grep -q "time is nearly up" "slurm-$job.out"
    signal_held CONT
    finish "$job" FAILED
    grep -q "handed the work back" "slurm-$job.out" || fail "the satellite of job $job did not leave in order"
    grep -q "submit it again" "slurm-$job.out" || fail "job $job did not say how to continue"
    [[ ! -e $answer ]] || fail "a failed job wrote an answer"
    pass "a job fails if it loses all its satellites, or reaches its time limit without a new row or a right to requeue"
}

# lock_as_a_failed_node FILE: holds a lock until the file `recovered` is made.
lock_as_a_failed_node() {
    rm -f locked recovered
    flock "$1" sh -c 'touch locked; until [ -e recovered ]; do sleep 0.1; done' &
    await "the lock on $1" test -e locked
}

has_ended_unheld() { signal_held CONT; has_ended "$1"; }

# survives_stale_lock JOB FILE MESSAGE: the job is requeued while FILE stays locked, says so, and completes.
survives_stale_lock() {
    scontrol requeuehold "$1"
    await "job $1 to be requeued" is_requeued "$1"
    lock_as_a_failed_node "$2"
    scontrol release "$1"
    await "job $1 to wait for the lock" grep -q "$3" locks.out
    touch recovered
    await "job $1 to end" has_ended_unheld "$1"
    finish "$1" COMPLETED
}
is_requeued() { signal_held KILL; [[ $(squeue --noheader --jobs="$1" --format=%T) == PENDING ]]; }

test_stale_locks() {
    local job
    : >held
    job=$(submit_held --output=locks.out "$cluster" rows "${short[@]}" -o stale)
    await "a satellite to start" test -s held
    survives_stale_lock "$job" stale.state/head.lock "waiting up to 900s .* in Slurm job $job has locked"
    expect stale short.rows

    : >held
    job=$(submit_held --array=0 --output=locks.out "$array" rows "${short[@]}" -o stale-array)
    await "the part to start" test -s held
    survives_stale_lock "$job" "$(compgen -G 'stale-array.parts-*')/draft-0" "waiting up to 15 minutes"
    expect stale-array short.rows
    pass "a requeued job waits for the lock of its earlier run"
}

has_checkpoint() { nudge "$1"; compgen -G "resumed-rows.parts-*/checkpoint-$1" >/dev/null; }
continuations_are() { [[ $(grep -c "continuing from" resumed.out) == "$1" ]]; }
has_continued() { nudge "$1"; continuations_are 1; }

test_interrupted_array() {
    local job command=(--array=0-1 --output=resumed.out "$array" rows "${long[@]}" -o resumed-rows)
    job=$(submit_held "${command[@]}")
    await "part 0 to save its place" has_checkpoint 0
    await "part 1 to save its place" has_checkpoint 1
    scancel --batch --signal=USR1 "${job}_1"
    await "a part to requeue itself and continue" has_continued 1
    scancel "$job"
    finish "$job" CANCELLED
    [[ ! -e resumed-rows ]] || fail "a cancelled array wrote an answer"

    finish "$(submit "${command[@]}")" COMPLETED
    continuations_are 3 || fail "the parts did not continue from their checkpoints"
    expect resumed-rows long.rows
    pass "an array that was requeued, cancelled and submitted again equals a local run"
}

export WILDSETS
enter_scratch
start_slurm
hold
test_plain_runs
test_refusals
test_hopeless_jobs
test_stale_locks
"$WILDSETS" rows "${long[@]}" >long.rows
test_interrupted_cluster
test_interrupted_array
