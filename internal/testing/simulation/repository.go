package simulation

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
)

// colleague works on the repository by other means than kartotek.
const colleague = "cleo"

// address is never dialled, since each process has a network of its own.
const address = "https://127.0.0.1:1"

func secretOf(name string) string { return name + "-secret" }

// repository is the model's own way to the records.
type repository interface {
	encode(person) string
	decode(string) person
	// stored gives nil for a record that is not there.
	stored(id string) *person
	create(by string, p person) (id string)
	// update and remove are the colleague's.
	update(id string, p person)
	remove(id string)
	close()
}

// server is a repository behind the network.
type server interface {
	repository
	serve(request *http.Request, indexIsDown bool) *http.Response
	// target is the record that a request is about, or "".
	target(*http.Request) (id string, isWrite bool)
	// created lists the records that were made since it was last asked.
	created() []string
}

func (w *world) newRepository(random *rand.Rand) repository {
	switch random.IntN(7) {
	case 0, 1:
		w.addUser("anna", "local", "")
		return w.newCatalogue()
	case 2, 3:
		w.addUser("anna", "cora", address)
		w.addUser("bo", "cora", address)
		return w.newCora()
	}
	w.addUser("anna", "cordra", address)
	w.addUser("bo", "cordra", address)
	return w.newCordra(random)
}

func (w *world) addUser(name, kind, url string) {
	u := &user{name: name, home: filepath.Join(w.folder, name)}
	configuration := fmt.Sprintf("default = \"archive\"\n[profiles.archive]\nkind = %q\nuser = %q\n", kind, name)
	if url != "" {
		configuration += fmt.Sprintf("url = %q\n", url)
	}
	w.must(os.MkdirAll(u.home, 0o700))
	w.must(os.WriteFile(filepath.Join(u.home, "config.toml"), []byte(configuration), 0o600))
	w.users = append(w.users, u)
}

func answerOf(handler http.Handler, request *http.Request) *http.Response {
	recorder := httptest.NewRecorder()
	handler.ServeHTTP(recorder, request)
	return recorder.Result()
}

// ask is a request of the model's own. It gives "" for a 404, and takes no other failure.
func ask(handler http.Handler, method, path, body string, header http.Header) string {
	request := httptest.NewRequest(method, address+path, strings.NewReader(body))
	request.Header = header
	reply := answerOf(handler, request)
	defer reply.Body.Close()
	answer, _ := io.ReadAll(reply.Body) // it is in memory
	if reply.StatusCode == http.StatusNotFound {
		return ""
	}
	if reply.StatusCode/100 != 2 {
		panic(fmt.Sprintf("%s %s: %d %s", method, path, reply.StatusCode, answer))
	}
	return string(answer)
}
