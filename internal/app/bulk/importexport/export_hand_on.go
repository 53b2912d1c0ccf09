package importexport

import (
	"context"
	"encoding/xml"
	"io"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/biblio"
	"kartotek/internal/biblio/csl"
	"kartotek/internal/biblio/mods"
)

// outlet is a format that records are handed on in.
type outlet interface {
	// prepare runs on several goroutines. The function that it gives is called in the order of the records.
	prepare(r bulk.Selected, source *crosswalk.Source) (write func() (lost []string, err error))
	finish(ctx context.Context) error
}

func (x Export) handOn(ctx context.Context, e *bulk.Engine, selection bulk.Selection, output io.Writer) (int, error) {
	switch x.Format {
	case MODS:
		return x.writeTo(ctx, e, selection, descriptions{mods.NewWriter(output)})
	case CSL:
		return x.writeTo(ctx, e, selection, descriptions{csl.NewWriter(output)})
	case HTML:
		return x.writePage(ctx, e, selection, output)
	default:
		if _, err := io.WriteString(output, xmlStart); err != nil {
			return 0, err
		}
		return x.writeTo(ctx, e, selection, dublinCoreRecords{output})
	}
}

func (x Export) writeTo(ctx context.Context, e *bulk.Engine, selection bulk.Selection, to outlet) (count int, err error) {
	links, lost, fields := newLinkedRecords(e), losses{}, bulk.WatchFields(x.chosen())
	err = bulk.Each(ctx, e, selection, "Exporting", func(ctx context.Context, r bulk.Selected) (step func() error, err error) {
		fields.Meet(r)
		if r.Err != nil {
			return func() error { x.Skip(r.ID, r.Err); return nil }, nil
		}
		var write func() ([]string, error)
		err = links.withSource(ctx, r, func(source *crosswalk.Source) { write = to.prepare(r, source) })
		return func() error {
			labels, err := write()
			lost.add(labels)
			count++
			return err
		}, err
	}, func(step func() error) error { return step() })
	if err == nil {
		err = fields.Err()
	}
	if err == nil {
		err = to.finish(ctx)
	}
	if err == nil && x.Lost != nil && len(lost) > 0 {
		x.Lost(lost.sorted())
	}
	return count, err
}

// descriptions is any format that is written from a description.
type descriptions struct{ writer biblio.Writer }

func (d descriptions) prepare(r bulk.Selected, source *crosswalk.Source) func() ([]string, error) {
	described, leftovers := source.Describe()
	return func() ([]string, error) {
		lost, err := d.writer.Write(r.ID, described)
		return append(missed(leftovers), lost...), err
	}
}

func (d descriptions) finish(context.Context) error { return d.writer.Close() }

// dublinCoreRecords has each record as `get` gives it.
type dublinCoreRecords struct{ output io.Writer }

func (d dublinCoreRecords) prepare(_ bulk.Selected, source *crosswalk.Source) func() ([]string, error) {
	written := strings.TrimPrefix(source.XML(), xml.Header)
	lost := missed(source.OutsideDublinCore())
	if strings.ContainsRune(written, '\uFFFD') && !strings.ContainsRune(source.Content.Compact(), '\uFFFD') {
		lost = append(lost, "Characters that XML cannot hold")
	}
	return func() ([]string, error) {
		_, err := io.WriteString(d.output, written+"\n")
		return lost, err
	}
}

func (d dublinCoreRecords) finish(context.Context) error {
	_, err := io.WriteString(d.output, xmlEnd)
	return err
}
