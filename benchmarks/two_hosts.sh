#!/usr/bin/env bash
# fimevo on two hosts: two network namespaces, SCOOP's host file, and ssh between them.
#
#     sudo PYTHON=.venv/bin/python benchmarks/two_hosts.sh
#
# It needs Linux, root, ip and OpenSSH, and takes about two minutes. Keys, host names and sshd's
# settings are its own, in a temporary folder and in private mounts. Nothing reaches the real network.
set -euo pipefail
set -m  # Each launch is a process group, as in a terminal.

repository=$(realpath "$(dirname "$0")/..")
python=$("${PYTHON:-python3}" -c 'import sys, fimevo, scoop; print(sys.executable)')
lab=$(mktemp -d)
node1=fimevo-$$-1 node2=fimevo-$$-2

clean_up() {
    for namespace in "$node1" "$node2"; do
        ip netns pids "$namespace" | xargs -r kill -KILL || true
        ip netns delete "$namespace" || true
    done
    rm -rf "$lab"
}
trap 'clean_up 2>/dev/null' EXIT

fail() { echo "FAILED: $1"; cat "$lab/log"; exit 1; }

wait_until() {
    for _ in $(seq 1200); do "$@" && return; sleep 0.1; done
    fail "gave up waiting for: $*"
}

on() {  # on HOST COMMAND...: become the command, with that host's network and name.
    exec ip netns exec "${!1}" unshare --uts sh -c \
        'hostname "$1" && mount --bind "$0/hosts" /etc/hosts && shift && exec "$@"' "$lab" "$@"
}

# The hosts, and a cable between them.
ip netns add "$node1"
ip netns add "$node2"
ip -n "$node1" link add cable type veth peer name cable netns "$node2"
for number in 1 2; do
    ip -n "fimevo-$$-$number" address add "10.77.0.$number/24" dev cable
    ip -n "fimevo-$$-$number" link set cable up
    ip -n "fimevo-$$-$number" link set lo up
done
printf '127.0.0.1 localhost\n10.77.0.1 node1\n10.77.0.2 node2\n' > "$lab/hosts"

# ssh from node1 to node2, on which the working folder is empty.
mkdir "$lab/work" "$lab/seen"
ssh-keygen -q -t ed25519 -N '' -f "$lab/host_key"
ssh-keygen -q -t ed25519 -N '' -f "$lab/user_key"
cat > "$lab/sshd_config" <<END
ListenAddress 10.77.0.2
HostKey $lab/host_key
AuthorizedKeysFile $lab/user_key.pub
PidFile $lab/sshd.pid
PasswordAuthentication no
StrictModes no
END
cat > "$lab/ssh" <<END
#!/bin/sh
exec ssh -F none -i $lab/user_key -o IdentitiesOnly=yes -o LogLevel=ERROR "\$@"
END
chmod +x "$lab/ssh"
(on node2 sh -c 'mount -t tmpfs none /run && mkdir /run/sshd && mount -t tmpfs none "$0/work" &&
    exec "$1" -f "$0/sshd_config" -E "$0/log"' "$lab" "$(command -v sshd)")
wait_until test -s "$lab/sshd.pid"

# The user's files. The objective notes who runs it, and holds up the leader while a fault is staged.
cd "$lab/work"
printf 'node1 2\nnode2 2\n' > hostfile
"$python" "$repository/benchmarks/generate.py" 2000 . > /dev/null
cat > mine.py <<END
import os, socket, time

def least_share(reach, problem):
    open(f"$lab/seen/{socket.gethostname()}-{os.getpid()}", "w").close()
    while os.path.exists("hold") and socket.gethostname() == "node1":
        time.sleep(0.05)
    return (reach / problem.sizes).min()
END
command=(solve --edges edges.csv --nodes nodes.csv --group group --objective mine:least_share --random-seed 1)
"$python" -m fimevo "${command[@]}" --out serial.json > "$lab/log" 2>&1 || fail "the serial run"

seen() { find "$lab/seen" -name "$1" -printf '%f\n'; }
all_evaluated() { [ "$(seen 'node1-*' | wc -l) $(seen 'node2-*' | wc -l)" = "2 2" ]; }
nothing_left() { [ "$(ip netns pids "$node1"; ip netns pids "$node2")" = "$(cat "$lab/sshd.pid")" ]; }
seeds_kept() { compgen -G 'fimevo-seeds-*.txt' > /dev/null; }

launch() {
    rm -f "$lab"/seen/* result.json status
    touch hold
    on node1 "$python" -m scoop --quiet --hostfile hostfile --ssh-executable "$lab/ssh" \
        "$repository/examples/distributed.py" "${command[@]}" --json --status status "$@" \
        > result.json 2> "$lab/log" < /dev/null &
    launcher=$!
    wait_until all_evaluated
}

finish() {  # finish LOST: the run ends as the serial one did, having lost so many workers.
    rm hold
    wait "$launcher"
    [ "$(cat status)" = 0 ] || fail "the status is $(cat status)"
    [ "$(grep -c 'A worker was lost' "$lab/log")" = "$1" ] || fail "$1 workers should have been lost"
    "$python" - <<'END' || fail "the result is not the serial one"
import json
one, other = (json.load(open(name)) for name in ("serial.json", "result.json"))
assert all(one[key] == other[key] for key in ("seeds", "f", "objective", "groups", "history"))
END
}

launch
finish 0
wait_until nothing_left
echo "ok: the serial result, evaluated by $(seen 'node*' | sort | xargs)"

launch
kill -KILL "$(seen 'node2-*' | sed -n '1s/node2-//p')"
finish 1
wait_until nothing_left
echo "ok: the serial result, with a worker on node2 killed"

launch --set generations=1000000000
rm hold
wait_until seeds_kept
kill -INT -- "-$launcher"
wait "$launcher" || true
wait_until nothing_left
echo "ok: Ctrl-C left $(cat fimevo-seeds-*.txt | wc -l) seeds in a file, and no process on either host"

launch
ip -n "$node2" link set cable down
SECONDS=0
finish 2
echo "ok: the serial result, $SECONDS s after node2's cable was pulled"
