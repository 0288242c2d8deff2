#!/bin/bash
# Checks the modes that make-tokens gives, and that a checkpoint's name reaches the disk.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/lib.sh"

need strace=strace
enter_scratch

# modes_after FOLDER: the modes of a folder and its tokens, once make-tokens has run on it.
modes_after() {
    (umask 0 && "$root/deploy/make-tokens" "$1")
    stat --format=%a "$1" "$1"/{client,satellite} | xargs
}

check_tokens() {
    [[ $(modes_after new/tokens) == "700 644 644" ]] || fail "a new folder must be private, with readable tokens"
    mkdir -m 755 open
    [[ $(modes_after open) == "755 600 600" ]] || fail "an open folder must stay so, with private tokens"
    local token
    token=$(<open/client)
    chmod 640 open/client
    [[ $(modes_after open) == "755 640 600" && $(<open/client) == "$token" ]] || fail "a token was touched"
    pass "make-tokens changes no mode that it did not set, and shows no token to others"
}

check_checkpoint() {
    mkdir place output
    strace --decode-fds=path --trace='fsync,/^rename' --output=calls "$WILDSETS" \
        rows "$root/examples/gr-40-200.edges" --checkpoint place/checkpoint -o output/rows --time-limit 0
    local calls
    calls=$(sed -nE 's/^rename.*/rename/p; s|^fsync.*/([a-z]+)>.*|\1|p' calls | xargs)
    [[ $calls =~ ^output(\ rename\ place)+$ ]] || fail "renames and syncs of folders came as: $calls"
    pass "the folders of a checkpoint and its output are synced"
}

check_tokens
check_checkpoint
