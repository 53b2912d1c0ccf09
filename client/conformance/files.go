package conformance

import (
	"errors"
	"strings"

	"kartotek/client"
)

func (f *fixture) upload(keeper client.FileKeeper, host client.Record, name, content string) client.File {
	f.Helper()
	file, err := keeper.Upload(f.Context(), host, client.Upload{Name: name, Content: strings.NewReader(content)})
	f.must(err)
	return file
}

// expectFiles wants each file as "name=content", with spaces between.
func (f *fixture) expectFiles(keeper client.FileKeeper, host client.Record, want string) {
	f.Helper()
	files, err := keeper.Files(f.Context(), host)
	f.must(err)
	var got []string
	for _, file := range files {
		var content strings.Builder
		f.must(keeper.Download(f.Context(), file, &content))
		if file.Host != host.ID || file.Size != int64(content.Len()) {
			f.Errorf("%s is listed as %+v, and has %d bytes", file.Name, file, content.Len())
		}
		got = append(got, file.Name+"="+content.String())
	}
	if strings.Join(got, " ") != want {
		f.Errorf("%s has the files %q, want %q", host.ID, got, want)
	}
}

func keepsFiles(f *fixture) {
	keeper := writer[client.FileKeeper](f)
	host := f.create(f.work, `{"title":"Letters"}`)
	file := f.upload(keeper, host, "page.txt", "0123456789")
	f.expectFiles(keeper, host, "page.txt=0123456789")
	if resumer, resumes := keeper.(client.RangeDownloader); resumes {
		var rest strings.Builder
		if f.must(resumer.DownloadFrom(f.Context(), file, 7, &rest)); rest.String() != "789" {
			f.Errorf("the download from 7 gave %q", &rest)
		}
	}
	if f.has(FileRemovals) {
		f.must(keeper.RemoveFile(f.Context(), host, file))
		f.expectFiles(keeper, host, "")
	}
}

func restoresFiles(f *fixture) {
	restorer := writer[client.FileRestorer](f)
	host := f.create(f.work, `{"title":"Letters"}`)
	first := f.upload(restorer, host, "page.txt", "first")
	f.upload(restorer, host, "page.txt", "second")
	f.expectFiles(restorer, host, "page.txt=second")
	f.must(restorer.RestoreFile(f.Context(), host, first))
	f.expectFiles(restorer, host, "page.txt=first")

	unknown := client.File{Name: "other.txt", Checksum: "sha256:" + strings.Repeat("0", 64)}
	if err := restorer.RestoreFile(f.Context(), host, unknown); !errors.Is(err, client.ErrNotFound) {
		f.Errorf("restoring unknown content gave %v", err)
	}

	f.must(writer[client.Deleter](f).Delete(f.Context(), host.ID))
	if _, err := restorer.Files(f.Context(), host); !errors.Is(err, client.ErrNotFound) {
		f.Errorf("listing the files of a deleted record gave %v", err)
	}
	_, err := writer[client.Recreator](f).Recreate(f.Context(), host, client.WriteOptions{})
	f.must(err)
	f.expectFiles(restorer, host, "page.txt=first")
}
