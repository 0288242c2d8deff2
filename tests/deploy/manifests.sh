#!/bin/bash
# Checks what is not run: the Kubernetes manifests and the systemd units. Also lints the shell scripts.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/lib.sh"

need systemd-analyze=systemd shellcheck=shellcheck python3=python3 jq=jq
python3 -c 'import pip' 2>/dev/null || need python3-pip=python3-pip
enter_scratch

# The parser reads every flag before it comes to --help.
accepts() { "$WILDSETS" "$@" --help >/dev/null || fail "wildsets does not take: $*"; }

# agree WHAT FILTER FILTER: two jq filters find the same in the manifests, which are filed by kind.
agree() {
    jq --exit-status "($2) != null and ($2) == ($3)" all.json >/dev/null || fail "the manifests disagree on $1"
}

check_kubernetes() {
    python3 -m pip install --quiet --disable-pip-version-check --root-user-action=ignore --no-compile \
        --target tools kubernetes-validate==1.37.0
    local -x PYTHONPATH=$work/tools
    WILDSETS_TOKENS=$work/tokens "$root/deploy/kubernetes/render" example/wildsets:1 >all.yaml

    # A kind without a schema is only a warning, so the passes are counted.
    tools/bin/kubernetes-validate --strict -k 1.27 -k 1.37 all.yaml >verdict || fail "$(<verdict)"
    [[ $(grep -c ' passed ' verdict) == 10 ]] || fail "$(<verdict)"
    sed s/livenessProbe/livelinessProbe/ all.yaml >misspelt.yaml
    ! tools/bin/kubernetes-validate --strict misspelt.yaml >/dev/null || fail "a misspelt field passes"
    pass "five manifests fit the schemas of Kubernetes 1.27 and 1.37"

    python3 -c 'import json, sys, yaml; print(json.dumps({m["kind"]: m for m in yaml.safe_load_all(sys.stdin)}))' \
        <all.yaml >all.json
    local head=.StatefulSet.spec.template satellite=.Deployment.spec.template pod role arguments
    for role in client satellite; do
        agree "the $role token" ".Secret.data.$role | @base64d" "\"$(<"tokens/$role")\""
    done
    for pod in $head $satellite; do
        agree "the image" "$pod.spec.containers[0].image" '"example/wildsets:1"'
        agree "the Secret" "$pod.spec.volumes[0].secret.secretName" .Secret.metadata.name
        mapfile -t arguments < <(jq --raw-output "$pod.spec.containers[0].args[]" all.json)
        accepts "${arguments[@]}"
    done
    agree "the head's labels" .Service.spec.selector "$head.metadata.labels"
    agree "the head's address" "$satellite.spec.containers[0].args[1]" \
        '.Service | "--head=http://\(.metadata.name):\(.spec.ports[0].port)"'
    agree "what is scaled" .HorizontalPodAutoscaler.spec.scaleTargetRef.name .Deployment.metadata.name
    agree "the head's memory" "$head.spec.containers[0].resources.limits.memory" \
        "$head"'.spec.containers[0].args[] | capture("^--max-memory=(?<n>[0-9]+)G$").n | "\(tonumber * 4 / 3)Gi"'
    pass "the manifests agree with each other and with the program's flags"
}

# An unknown setting is only a warning, so any word on our units counts as a failure.
verifies() {
    local verdict
    verdict=$(systemd-analyze verify "$@" 2>&1) || { echo "$verdict"; return 1; }
    ! grep wildsets <<<"$verdict"
}

check_systemd() {
    local unit arguments
    # The check wants the program to exist.
    for unit in "$root"/deploy/systemd/*.service; do
        sed "s|/usr/local/bin/wildsets|$WILDSETS|" "$unit" >"${unit##*/}"
        # shellcheck disable=SC2162 # A backslash continues the line, as it does for systemd.
        read -a arguments < <(sed -n 's/^ExecStart=[^ ]*//; T; :more; /\\$/ { N; b more }; p' "$unit")
        accepts "${arguments[@]}"
    done
    verifies ./wildsets-head.service ./wildsets-satellite@localhost.service || fail "systemd-analyze verify"
    sed s/^Restart=/Restrat=/ wildsets-head.service >wildsets-misspelt.service
    ! verifies ./wildsets-misspelt.service >/dev/null || fail "a misspelt setting passes"
    pass "the units pass systemd-analyze verify, and agree with the program's flags"
}

check_kubernetes
check_systemd
shellcheck --external-sources "$root"/deploy/{make-tokens,kubernetes/render,slurm/*} "$root"/tests/deploy/*.sh
pass "the scripts pass shellcheck"
