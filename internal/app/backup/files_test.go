package backup

import (
	"archive/zip"
	"bytes"
	"os"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

// homeWithFiles has one record, with a file for each content. The catalogue stays open.
func homeWithFiles(t *testing.T, contents ...string) (Home, *local.Catalogue) {
	h := emptyHome(t, older)
	h.UpgradeCatalogue = local.Upgrade
	c, err := local.Open(t.Context(), h.path(cards), local.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	must(t, c.PutSchema(t.Context(), "Card", jsonschema.Compile(record.MustParse(`{}`), jsonschema.Options{})))
	var uploads []client.Upload
	for _, content := range contents {
		uploads = append(uploads, client.Upload{Name: content[:1], Content: strings.NewReader(content)})
	}
	_, err = c.CreateWithFiles(t.Context(), "Card", record.MustParse(`{}`), uploads, client.WriteOptions{})
	must(t, err)
	return h, c
}

func wantContents(t *testing.T, c *local.Catalogue, want string) {
	t.Helper()
	files, err := c.Files(t.Context(), client.Record{ID: "card/1"})
	must(t, err)
	var got strings.Builder
	for _, file := range files {
		must(t, c.Download(t.Context(), file, &got))
	}
	if got.String() != want {
		t.Errorf("the files hold %q, want %q", &got, want)
	}
}

func TestOnlyABackupWithFilesHasTheNewerFormat(t *testing.T) {
	for want, contents := range map[int][]string{plainFormat: nil, formatWithFiles: {"scan"}} {
		h, _ := homeWithFiles(t, contents...)
		archive, err := zip.OpenReader(backUp(t, h))
		must(t, err)
		if got, err := readManifest(archive, ""); err != nil || got.Format != want {
			t.Errorf("the format is %d (%v), want %d", got.Format, err, want)
		}
		must(t, archive.Close())
	}
}

func TestARestoreOfFilesCanBeUndoneEvenAfterPruning(t *testing.T) {
	then, _ := homeWithFiles(t, "then", "both")
	now, catalogue := homeWithFiles(t, "now", "both")
	_, outcome := restore(t, now, backUp(t, then))
	wantContents(t, catalogue, "thenboth")
	if pruned, err := catalogue.PruneFiles(t.Context(), time.Now().Add(time.Hour), false); err != nil || pruned.Files != 1 {
		t.Errorf("pruning gave %+v (%v), want the file that was displaced", pruned, err)
	}
	restore(t, now, outcome.Safety)
	wantContents(t, catalogue, "nowboth")
}

func TestABackupWithAFileDamagedOrLostIsRefused(t *testing.T) {
	h, _ := homeWithFiles(t, "the only scan")
	file := backUp(t, h)
	sound := read(t, file)
	for old, spoilt := range map[string]string{"the only scan": "the only scam", "cards.files/": "cards.flies/"} {
		must(t, os.WriteFile(file, bytes.ReplaceAll(sound, []byte(old), []byte(spoilt)), 0o600))
		if _, err := h.Prepare(t.Context(), file); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("with %q, preparing gave %v", spoilt, err)
		}
	}
}
