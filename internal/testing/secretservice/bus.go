package secretservice

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/godbus/dbus/v5"

	"kartotek/internal/testing/need"
)

// busConfig names no service folders, so the bus can start nothing by itself.
// The address to listen on is replaced on the command line.
const busConfig = `<busconfig>
  <type>session</type>
  <listen>unix:runtime=yes</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow send_destination="*"/>
    <allow receive_sender="*"/>
    <allow own="*"/>
  </policy>
</busconfig>`

// bus is a private session bus. Its folder is also the home of whatever runs on it.
type bus struct {
	t      testing.TB
	dir    string
	daemon *exec.Cmd
}

func startBus(t testing.TB) *bus {
	t.Helper()
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		t.Skip("this system's keyring is not a Secret Service")
	}
	b := &bus{t: t, dir: shortTempDir(t)}
	config := filepath.Join(b.dir, "bus.conf")
	must(t, "configure the bus", os.WriteFile(config, []byte(busConfig), 0o600))
	b.daemon = b.command("dbus-daemon", "--config-file="+config, "--address="+b.address(), "--nofork", "--nosyslog", "--print-address")
	ready, err := b.daemon.StdoutPipe()
	must(t, "listen to the bus", err)
	b.run(b.daemon)
	if _, err := bufio.NewReader(ready).ReadString('\n'); err != nil {
		t.Fatalf("the bus did not start:\n%s", b.log())
	}
	return b
}

// shortTempDir leaves out the test's name, because a socket's path is limited to about 100 bytes.
func shortTempDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "bus-")
	must(t, "make a folder", err)
	t.Cleanup(func() { must(t, "remove the bus's folder", os.RemoveAll(dir)) })
	return dir
}

func (b *bus) address() string {
	return "unix:path=" + dbus.EscapeBusAddressValue(filepath.Join(b.dir, "bus"))
}

func (b *bus) env() []string {
	return []string{"DBUS_SESSION_BUS_ADDRESS=" + b.address(), "XDG_RUNTIME_DIR=" + b.dir}
}

// command inherits nothing, and has no system bus, so it cannot find the user's own session.
func (b *bus) command(name string, args ...string) *exec.Cmd {
	b.t.Helper()
	command := exec.Command(need.Program(b.t, name), args...)
	command.Dir = b.dir
	command.Env = append(b.env(), "HOME="+b.dir, "DBUS_SYSTEM_BUS_ADDRESS="+b.address()+"-absent")
	for _, kind := range []string{"CONFIG", "DATA", "STATE", "CACHE"} {
		command.Env = append(command.Env, "XDG_"+kind+"_HOME="+b.dir)
	}
	return command
}

// run starts a daemon and kills it when the test ends.
func (b *bus) run(daemon *exec.Cmd) {
	b.t.Helper()
	log, err := os.OpenFile(filepath.Join(b.dir, "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	must(b.t, "open the log", err)
	defer log.Close()
	daemon.Stderr = log
	must(b.t, "start "+daemon.Path, daemon.Start())
	b.t.Cleanup(func() {
		_ = daemon.Process.Kill()
		_ = daemon.Wait()
	})
}

func (b *bus) log() string {
	content, _ := os.ReadFile(filepath.Join(b.dir, "log"))
	return string(content)
}

func (b *bus) connect() *dbus.Conn {
	b.t.Helper()
	connection, err := dbus.Connect(b.address())
	must(b.t, "connect to the bus", err)
	b.t.Cleanup(func() { _ = connection.Close() })
	return connection
}
