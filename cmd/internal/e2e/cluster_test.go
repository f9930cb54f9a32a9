//go:build linux

package e2e

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/drtsearch/drtsearch/internal/needs"
)

const slurmConf = `ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller port}
SlurmdPort={node port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={dir}/munge.socket,cred_expire=5
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
MaxArraySize=11
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=short Nodes={host}
PartitionName=hidden Nodes={host} Hidden=YES
`

// startSlurm runs a one-node cluster, with its own key, ports and state, for the
// length of the test. SLURM_CONF points every Slurm command at it.
func startSlurm(t *testing.T) {
	munged, slurmctld, slurmd := needs.Program(t, "munged"), needs.Program(t, "slurmctld"), needs.Program(t, "slurmd")
	me, err := user.Current()
	check(t, err)
	dir, ports := t.TempDir(), freePorts(t, 2)
	path := func(name string) string { return filepath.Join(dir, name) }

	conf := strings.NewReplacer("{host}", loopbackHostName(t), "{user}", me.Username, "{dir}", dir,
		"{controller port}", ports[0], "{node port}", ports[1]).Replace(slurmConf)
	check(t, os.WriteFile(path("slurm.conf"), []byte(conf), 0o600))
	check(t, os.WriteFile(path("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	check(t, os.Mkdir(path("state"), 0o700))
	check(t, os.Mkdir(path("spool"), 0o700))
	t.Setenv("SLURM_CONF", path("slurm.conf"))

	// Munged insists that everyone can reach its socket.
	check(t, os.Chmod(dir, 0o755))
	check(t, os.Chmod(filepath.Dir(dir), 0o755))
	daemon(t, munged, "--foreground", "--socket", path("munge.socket"), "--key-file", path("munge.key"),
		"--pid-file", path("munge.pid"), "--seed-file", path("munge.seed"))
	await(t, "munged", 10*time.Millisecond, func() bool {
		return exec.Command("munge", "--no-input", "--socket", path("munge.socket")).Run() == nil
	})
	daemon(t, slurmctld, "-D")
	daemon(t, slurmd, "-D")
	await(t, "an idle node", 200*time.Millisecond, func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--partition=short", "--format=%T").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() {
		output(t, exec.Command("scancel", "--user="+me.Username))
		awaitEmptyQueue(t)
	})
}

func daemon(t *testing.T, program string, args ...string) {
	p := start(t, exec.Command(program, args...))
	t.Cleanup(func() {
		p.signal(t, syscall.SIGTERM)
		p.wait()
		if t.Failed() {
			t.Logf("%s:\n%s", program, &p.stderr)
		}
	})
}

// loopbackHostName makes sure of the address that Slurm's daemons will listen on.
func loopbackHostName(t *testing.T) string {
	host, err := os.Hostname()
	check(t, err)
	addresses, err := net.LookupHost(host)
	if err != nil || !slices.Contains(addresses, "127.0.0.1") ||
		slices.ContainsFunc(addresses, func(a string) bool { return !net.ParseIP(a).IsLoopback() }) {
		needs.Missing(t, fmt.Sprintf("the host name %s to mean 127.0.0.1, to keep Slurm on loopback", host))
	}
	short, _, _ := strings.Cut(host, ".")
	return short
}

func freePorts(t *testing.T, n int) (ports []string) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		defer func() { check(t, listener.Close()) }()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

func awaitEmptyQueue(t *testing.T) {
	t.Helper()
	await(t, "an empty queue", 200*time.Millisecond, func() bool { return output(t, exec.Command("squeue", "--all", "--noheader")) == "" })
}
