package sheet

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

const benchColumns = 20

// benchCell differs in every cell, which is the worst case for a string table.
func benchCell(index int) string {
	return [...]string{"", "Röda rummet, del ", "00", "Skildringar ur artist- och författarlivet "}[index%4] + strconv.Itoa(index)
}

func writeRows(b *testing.B, w Writer, rows int) {
	cells := make([]string, benchColumns)
	for row := range rows {
		for i := range cells {
			cells[i] = benchCell(row*benchColumns + i)
		}
		must(b, w.Write(cells))
	}
	must(b, w.Close())
}

// writeShared writes as Excel does, with all text in a string table.
func writeShared(b *testing.B, file io.Writer, rows int) {
	archive := zip.NewWriter(file)
	addParts(b, archive, frame("@")...)
	part, err := archive.Create("xl/strings.xml")
	must(b, err)
	out := bufio.NewWriter(part)
	fmt.Fprint(out, "<sst>")
	for i := range rows * benchColumns {
		fmt.Fprintf(out, "<si><t>%s</t></si>", benchCell(i))
	}
	fmt.Fprint(out, "</sst>")
	must(b, out.Flush())
	part, err = archive.Create("xl/sheet.xml")
	must(b, err)
	out.Reset(part)
	fmt.Fprint(out, "<worksheet><sheetData>")
	for row := range rows {
		fmt.Fprintf(out, `<row r="%d">`, row+1)
		for i := range benchColumns {
			fmt.Fprintf(out, `<c r="%s%d" s="1" t="s"><v>%d</v></c>`, ColumnName(i), row+1, row*benchColumns+i)
		}
		fmt.Fprint(out, "</row>")
	}
	fmt.Fprint(out, "</sheetData></worksheet>")
	must(b, errors.Join(out.Flush(), archive.Close()))
}

// reportMemory gives the most that the process has taken from the system so far, which is an upper bound.
func reportMemory(b *testing.B) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/(1<<20), "peak-MB")
}

func BenchmarkWrite(b *testing.B) {
	for name, newWriter := range map[string]func(io.Writer) Writer{"csv": csvWith(','), "xlsx": NewXLSXWriter} {
		for _, rows := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				for b.Loop() {
					writeRows(b, newWriter(io.Discard), rows)
				}
				reportMemory(b)
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for name, write := range map[string]func(*testing.B, io.Writer, int){
		"csv":    func(b *testing.B, w io.Writer, rows int) { writeRows(b, NewCSVWriter(w, ','), rows) },
		"xlsx":   func(b *testing.B, w io.Writer, rows int) { writeRows(b, NewXLSXWriter(w), rows) },
		"shared": writeShared,
	} {
		for _, rows := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				file, err := os.Create(filepath.Join(b.TempDir(), name))
				must(b, err)
				defer file.Close()
				write(b, file, rows)
				for b.Loop() {
					readRows(b, file, rows)
				}
				reportMemory(b)
			})
		}
	}
}

func readRows(b *testing.B, file *os.File, rows int) {
	r, err := Open(file, "file", Options{})
	must(b, err)
	for i := range rows {
		if row, err := r.Next(); err != nil || row.Cells[1].Text != benchCell(i*benchColumns+1) {
			b.Fatalf("row %d is %v, %v", i+1, row, err)
		}
	}
	must(b, r.Close())
}
