# Runs in the guest for LinuxPeer.java. Each line of input is a verb, a job's number and the rest.

run() {
    set -m # a process group, so that stop reaches the children too
    stdbuf -oL bash -e "/out/job$1.sh" <&0 >"/out/job$1.log" 2>&1 &
    echo $! >"/run/job$1.pid"
    wait $!
    echo $? >"/out/job$1.status"
}

echo "ready $HCI_ADDR"
while read -r verb id rest; do
    case $verb-$rest in
        start-closed) : | run "$id" & ;; # a pipe, because BlueZ's tools cannot poll /dev/null
        start-open)
            mkfifo "/run/job$id.in"
            exec {keep}<>"/run/job$id.in"
            run "$id" <&$keep &
            ;;
        type-*) printf '%s\n' "$rest" >"/run/job$id.in" ;;
        stop-*) wait_for 60 test -s "/run/job$id.pid" && kill -- "-$(<"/run/job$id.pid")" ;;
        quit-) exit 0 ;;
    esac
done
