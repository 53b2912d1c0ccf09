package details

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/muesli/termenv"

	"kartotek/client"
	"kartotek/internal/charset"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/picture"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

const (
	// maxPreviewText is how many bytes of a text are shown.
	maxPreviewText = 1_000_000
	// sniffLength is how many bytes tell a file's kind. Its name and media type may be wrong.
	sniffLength = 512
)

var errNotShown = errors.New("it is neither text nor an image in PNG, JPEG, GIF, TIFF, BMP or WebP")

// fileStart takes as much of a download as a preview can use, and then stops it.
type fileStart struct {
	size, limit int64
	data        []byte
	isCut       bool
	stop        context.CancelFunc
}

func (f *fileStart) Write(more []byte) (int, error) {
	f.data = append(f.data, more...)
	if f.limit == 0 && len(f.data) >= sniffLength {
		switch isPicture := picture.Is(f.data); {
		case isPicture && f.size <= picture.MaxBytes:
			f.limit = picture.MaxBytes
		case !isPicture && isText(f.data):
			f.limit = maxPreviewText
		default:
			f.limit = sniffLength - 1
		}
	}
	if f.limit > 0 && int64(len(f.data)) > f.limit {
		f.data, f.isCut = f.data[:f.limit], true
		f.stop()
		return 0, io.ErrShortWrite
	}
	return len(more), nil
}

func isText(data []byte) bool {
	start := textIn(data[:min(len(data), sniffLength)])
	return !strings.Contains(start, "\x00") && !strings.HasPrefix(start, "%PDF-")
}

// textIn reads UTF-8, UTF-16 and Windows-1252, and bears with a character that the end cuts in two.
func textIn(data []byte) string {
	return charset.Guess(data, len(data) >= sniffLength)
}

func ReadPreview(ctx context.Context, store client.FileStore, file client.File) (shell.Screen, error) {
	downloading, stop := context.WithCancel(ctx)
	defer stop()
	start := &fileStart{size: file.Size, stop: stop}
	err := store.Download(downloading, file, start)
	if err != nil && !start.isCut {
		return nil, err
	}
	switch isPicture := picture.Is(start.data); {
	case isPicture && start.isCut:
		err = picture.TooLarge()
	case isPicture:
		var decoded *picture.Picture
		if decoded, err = picture.Decode(ctx, start.data); err == nil {
			heading := fmt.Sprintf("%s · %s · %d×%d", records.NameOf(file), decoded.Format, decoded.Width, decoded.Height)
			return &pictureScreen{Page: shell.Page{Heading: heading}, picture: decoded}, nil
		}
	case isText(start.data):
		return widget.ProsePage(records.NameOf(file)+text.If(start.isCut, " · the first "+text.Size(maxPreviewText)), textIn(start.data)), nil
	default:
		err = errNotShown
	}
	return nil, fmt.Errorf("there is no preview of %s: %w; download it instead", records.NameAndSize(file), err)
}

func (s *FilesScreen) preview(ui shell.Context) {
	store, file := ui.Session().Repository.(client.FileStore), s.current()
	shell.Load(ui, "Reading "+records.NameOf(file), func(ctx context.Context) (shell.Screen, error) { return ReadPreview(ctx, store, file) }, ui.Push)
}

// pictureScreen is a page that always fits.
type pictureScreen struct {
	shell.Page
	picture *picture.Picture
	lines   []string
	drawnAt [2]int
}

func (s *pictureScreen) Body(_ shell.Context, width, height int) []string {
	if size := [2]int{width, height}; size != s.drawnAt {
		s.lines, s.drawnAt = s.picture.Lines(width-2, height, terminalInk()), size
		if len(s.lines) > 0 {
			s.lines = style.Indent(style.Spaces((width-style.Width(s.lines[0]))/2), s.lines)
		}
	}
	return s.lines
}

func terminalInk() picture.Ink {
	switch profile, isLight := style.Palette(); {
	case profile == termenv.TrueColor:
		return picture.TrueColour
	case profile == termenv.ANSI256:
		return picture.Colours256
	case isLight:
		return picture.ShadesOnLight
	}
	return picture.ShadesOnDark
}
