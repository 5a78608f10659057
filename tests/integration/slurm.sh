#!/bin/sh
# Usage: slurm.sh COMMAND...    Runs the command with a private one-node Slurm on loopback. Needs root.
set -eu
home=$(mktemp -d)
daemons=
stop() {
  # shellcheck disable=SC2086
  [ -z "$daemons" ] || kill $daemons 2>/dev/null || true
  wait
  rm -rf "$home"
}
trap stop EXIT
trap 'exit 130' INT TERM

chmod 755 "$home"
mkdir "$home/state" "$home/spool"
host=$(hostname -s)
port=$((20000 + $$ % 5000 * 2))
export SLURM_CONF="$home/slurm.conf"
cat > "$SLURM_CONF" <<CONF
ClusterName=starling
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=root
AuthInfo=socket=$home/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=$host Default=YES State=UP
CONF

await() {
  for _ in $(seq 150); do
    if eval "$1" >/dev/null 2>&1; then return; fi
    sleep 0.2
  done
  echo "Slurm did not start: $1" >&2
  tail "$home"/*.log >&2
  exit 1
}

(umask 077 && head -c 128 /dev/urandom > "$home/munge.key")
munged --foreground --force --socket="$home/munge.socket" --key-file="$home/munge.key" \
  --pid-file="$home/munged.pid" --seed-file="$home/munge.seed" > "$home/munged.log" 2>&1 &
daemons=$!
await "test -S '$home/munge.socket'"
slurmctld -D > "$home/slurmctld.log" 2>&1 &
daemons="$! $daemons"
slurmd -D > "$home/slurmd.log" 2>&1 &
daemons="$! $daemons"
await "sinfo --noheader --format=%t | grep -qx idle"

STARLING_TEST_CLUSTER=1 "$@"
