//go:build unix

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"kartotek/cmd/internal/root"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
)

// completes wants the words that are offered for the end of a line, and then cobra's directive: 4 is no
// files, 6 is also no space, and 0 is files.
func (m *machine) completes(line, want string) {
	m.t.Helper()
	if got := strings.Join(m.offered(line), " "); got != want {
		m.t.Errorf("%q offers %q, want %q", line, got, want)
	}
}

func (m *machine) offered(line string) []string {
	m.t.Helper()
	stdout, stderr := m.run(exitDone, append([]string{cobra.ShellCompNoDescRequestCmd}, strings.Split(line, " ")...)...)
	if strings.Count(stderr, "\n") != 1 {
		m.t.Errorf("%q says more than its directive: %s", line, stderr)
	}
	return strings.Split(stdout, "\n")
}

func TestCompletionOnTheSample(t *testing.T) {
	m := newMachine(t)
	m.run(exitDone, "templates", "add", "letters", "letter/3")
	m.run(exitDone, "profile", "add", "shelf", "--kind", "local")
	m.completes("types show ", ":4")
	m.completes("-p sample --offline types show B", "Book :4")
	m.completes("-p nowhere types show ", ":4")
	m.run(exitDone, "profile", "use", "sample")
	for line, want := range map[string]string{
		"-p s":                                    "sample shelf :4",
		"profile use sh":                          "shelf :4",
		"profile add s":                           ":4",
		"profile set shelf time":                  "timeout= :6",
		"new --from-profile sa":                   "sample :4",
		"new --template ":                         "letters :4",
		"search --type P":                         "Person Photograph Place :4",
		"create Book ":                            ":0",
		"edit --schema s.json ":                   ":0",
		"export -o ":                              ":0",
		"export --format x":                       "xlsx xml :4",
		"search ":                                 ":4",
		"set book/12 su":                          "subtitle= summary= subjects= :6",
		"set person/1 su":                         ":4",
		"set book/12 year=1879 creators/":         "creators/0/ :6",
		"set book/12 creators/3/":                 "creators/3/person= creators/3/role= :6",
		"set book/12 language=sw":                 "language=swe :4",
		"set book/12 /publication/firstEdition=t": "/publication/firstEdition=true :4",
		"get book/12 --path ye":                   "year :4",
		"fix -t Book --set=pub":                   "publication/ :6",
		"fix -t Book --set creators/role=e":       "creators/role=editor :4",
		"fix -t Book --move subtitle=sum":         "subtitle=summary :6",
		"values -t Book creators/":                "creators/*/ :6",
		"search --where _modifiedB":               "_modifiedBy :6",
		"export -t Book --where firstE":           "firstEdition :6",
		"check -t Book --where creators/r":        "creators/role :6",
		"values title --where language!=sw":       "language!=swe :4",
		"pull -t Book --where role=e":             "role=editor :4",
		"fix -t Book --where firstEdition=":       "firstEdition=true firstEdition=false :4",
		"search -t Book --where year<":            ":4",
		"values bor":                              "born :4",
		"export -t Book --columns title,extent/h": "title,extent/height :6",
		"search -t Book --sort cr":                "created creators/ :6",
		"search -t Book --sort ti":                "title :4",
		"set book/12 nothing/like/it/":            ":4",
		"cordra design get ti":                    ":4",
	} {
		m.completes(line, want)
	}
}

func TestCompletionUsesKeptDefinitionsAndAsksNobody(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		asked := filepath.Join(s.home, "asked")
		s.run(exitDone, "profile", "set", "archive", "secret_command=touch "+asked)
		m, before := s.with("KARTOTEK_SECRET="), len(s.proxy.Requests())
		if got := m.offered("new "); !slices.Contains(got, s.personType) {
			t.Errorf("the types are %q", got)
		}
		if got := m.offered("fix --type " + s.personType + " --set " + s.name[:len(s.name)-2]); !slices.Contains(got, s.name+"=") {
			t.Errorf("the paths are %q", got)
		}
		if err := os.RemoveAll(filepath.Join(s.home, "cache")); err != nil {
			t.Fatal(err)
		}
		m.completes("new ", ":4")
		if _, err := os.Stat(asked); err == nil || len(s.proxy.Requests()) != before {
			t.Errorf("the secret_command ran: %v; requests: %v", err == nil, s.proxy.Requests()[before:])
		}
		s.asProcess().run(exitDone, "pull")
		_ = os.RemoveAll(filepath.Join(s.home, "cache"))
		if got := m.offered("new "); !slices.Contains(got, s.personType) {
			t.Errorf("the copy's types are %q", got)
		}
	})
}

func TestPlaceholdersAreReadFromUse(t *testing.T) {
	for use, want := range map[string]string{
		"set ID [PATH=VALUE]...":                  "ID PATH=VALUE PATH=VALUE",
		"call (ID | --static TYPE) METHOD [FILE]": "ID METHOD FILE",
		"backup [--restore] FILE":                 "FILE  ",
		"reindex (ID... | --query LUCENE)":        "ID ID ID",
		"diff ID [OLD [NEW]]":                     "ID OLD NEW",
	} {
		command := &cobra.Command{Use: use}
		if got := root.PlaceholderAt(command, 0) + " " + root.PlaceholderAt(command, 1) + " " + root.PlaceholderAt(command, 2); got != want {
			t.Errorf("%s gives %q", use, got)
		}
	}
}

func TestCompletionInBash(t *testing.T) {
	const library = "/usr/share/bash-completion/bash_completion"
	if _, err := os.Stat(library); err != nil {
		need.Missing(t, "bash-completion")
	}
	m := newMachine(t).with("PATH="+filepath.Dir(terminal.Build(t))+":/usr/bin:/bin", "HOME="+t.TempDir(), "PS1=>")
	shell := terminal.Start(t, terminal.Options{Env: m.env, Width: 200}, need.Program(t, "bash"), "--norc").Sees(">")
	shell.Type(". " + library + "; . <(kartotek completion bash); echo $((6*7))\r").Sees("42\n>")
	shell.Type("kartotek -p sa\t").Sees("-p sample").Type("set book/12 lang\t").Sees("language=").Type("da\t").Sees("language=dan")
	shell.Type("pub\t").Sees("publication/").Type("pu\t").Sees("publisher=").Type("Gad; exit\r")
	ends(t, shell, exitDone)
	m.wantValue("book/12", "publication/publisher", "Gad")
	m.wantValue("book/12", "language", "dan")
}
