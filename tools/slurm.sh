#!/bin/sh
# Starts and stops a private one-node Slurm, from Debian's slurmctld, slurmd, slurm-client and munge.
#
#   eval "$(tools/slurm.sh start /tmp/cluster)"    # sets SLURM_CONF
#   tools/slurm.sh stop /tmp/cluster
#
# Its key, socket, state and logs are all in the folder, and it takes free ports, so it does not meet a Slurm that
# the machine already has. It has no accounting. Arguments after the folder are extra lines of slurm.conf.
set -eu
PATH="$PATH:/usr/sbin:/sbin"

fail() {
  echo "slurm.sh: $1" >&2
  exit 2
}

# Succeeds as soon as the command does; fails after about as many tenths of a second as the first argument.
within() {
  tries=$1
  shift
  until "$@"; do
    tries=$((tries - 1))
    [ "$tries" -gt 0 ] || return 1
    sleep 0.1
  done
}

# A process number may have been reused since it was noted, but our daemons name the folder in their arguments.
gone() { ! grep -qsaF "$folder/" "/proc/$1/cmdline"; }
idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
drained() { [ -z "$(squeue --noheader 2>/dev/null)" ]; }

launch() {
  "$@" </dev/null >>"$folder/$1.log" 2>&1 &
  echo $! >"$folder/$1.process"
}

stop() {
  if [ -f "$folder/slurmctld.process" ] && ! gone "$(cat "$folder/slurmctld.process")"; then
    scancel --partition=main 2>/dev/null || true
    within 100 drained || true
  fi
  for daemon in slurmd slurmctld munged; do
    [ -f "$folder/$daemon.process" ] || continue
    process=$(cat "$folder/$daemon.process")
    gone "$process" || kill "$process" 2>/dev/null || true
    within 30 gone "$process" || kill -KILL "$process" 2>/dev/null || true
    rm -f "$folder/$daemon.process"
  done
}

start() {
  for program in munged mungekey slurmctld slurmd sinfo node; do
    command -v "$program" >/dev/null || fail "$program is missing. Install slurmctld, slurmd, slurm-client and munge."
  done
  [ ! -f "$folder/munged.process" ] || fail "A cluster was started in $folder. Stop it first."
  [ -f "$folder/munge.key" ] || [ -z "$(ls -A "$folder")" ] || fail "$folder is not empty."
  mkdir -p "$folder/state" "$folder/spool"

  # Slurm can listen on every address or on that of the host's name, and on no other.
  address=$(getent ahostsv4 "$(hostname)" | awk '{ print $1; exit }')
  [ -n "$address" ] || fail "The host's name has no address. Add it to /etc/hosts as 127.0.0.1."
  case $address in
    127.*) ;;
    *) echo "slurm.sh: the host's name stands for $address, not 127.0.0.1, so Slurm listens there." >&2 ;;
  esac
  ports=$(node -e '
    const servers = [0, 1].map(() => require("node:net").createServer());
    Promise.all(servers.map((server) => new Promise((done) => server.listen(0, process.argv[1], done)))).then(() => {
      console.log(servers.map((server) => server.address().port).join(" "));
      for (const server of servers) server.close();
    });' "$address")

  cat >"$SLURM_CONF" <<CONFIGURATION
ClusterName=optatc
SlurmctldHost=$(hostname -s)($address)
SlurmctldPort=${ports% *}
SlurmdPort=${ports#* }
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
KillWait=2
NodeName=node NodeHostname=$(hostname -s) NodeAddr=$address CPUs=$(nproc) RealMemory=$(awk '/^MemTotal/ { print int($2 / 1024) }' /proc/meminfo)
PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
CONFIGURATION
  for line in "$@"; do echo "$line" >>"$SLURM_CONF"; done

  [ -f "$folder/munge.key" ] || mungekey --create --keyfile="$folder/munge.key"
  # Without --force, munged refuses a socket in a folder that other users cannot enter.
  launch munged --foreground --force --origin=127.0.0.1 --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed"
  if within 50 test -S "$folder/munge.socket"; then
    launch slurmctld -D -c -f "$SLURM_CONF"
    # A node that finds no controller waits seconds before it tries again.
    within 100 grep -qs "Running as primary" "$folder/slurmctld.log" || true
    launch slurmd -D -N node -f "$SLURM_CONF"
    if within 200 idle; then
      echo "export SLURM_CONF=$SLURM_CONF"
      return
    fi
  fi
  tail -n 20 "$folder"/*.log >&2
  stop
  fail "The cluster did not start."
}

[ $# -ge 2 ] || fail "Usage: slurm.sh start|stop FOLDER [LINE OF slurm.conf]..."
action=$1
folder=$(realpath -m -- "$2")
shift 2
case $folder in
  *[!A-Za-z0-9_./-]*) fail "slurm.conf cannot name $folder. Use letters, digits and _ . / - alone." ;;
esac
export SLURM_CONF="$folder/slurm.conf"
case $action in
  start) mkdir -p "$folder" && start "$@" ;;
  stop) stop ;;
  *) fail "The action is start or stop, not $action." ;;
esac
