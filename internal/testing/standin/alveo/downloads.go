package alveo

import (
	"archive/zip"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
)

// packed is one file of a download.
type packed struct {
	name, content string
	isDocument    bool
}

var globSyntax = strings.NewReplacer(`\*`, ".*", `\?`, ".", `\{`, "(", `\}`, ")", ",", "|", `\[`, "[", `\]`, "]")

// pack lists the files of some items, with the log last.
func (c *call) pack(ids []string, glob string) (files []packed) {
	filter, err := regexp.Compile("^" + globSyntax.Replace(regexp.QuoteMeta(cmp.Or(glob, "*"))) + "$")
	failed := []string{}
	for _, id := range ids {
		collection, item := c.lookUp(id)
		if item == nil {
			failed = append(failed, strings.Replace(id, "/", ":", 1))
			continue
		}
		folder := collection.Name + "_" + item.Name
		files = append(files, packed{name: folder + "/" + folder + "-metadata.json", content: encode(c.describeItem(collection, item))})
		for _, document := range item.Documents {
			if err == nil && filter.MatchString(document.Name) && document.Content != "" {
				files = append(files, packed{folder + "/" + document.Name, document.Content, true})
			}
		}
	}
	log := object{"successful": len(ids) - len(failed), "unsuccessful": len(failed), "unsuccessful_items": failed}
	return append(files, packed{name: "log.json", content: encode(log)})
}

func encode(value any) string {
	encoded, _ := json.Marshal(value) // only plain values get here
	return string(encoded)
}

func (c *call) downloadItems() { c.sendPackage(c.sentItems()) }

func (c *call) downloadList(list *List) {
	if c.is36() && c.format == "warc" {
		crash(http.StatusNotAcceptable)
	}
	limit, count := 200, 0
	if c.is36() {
		limit = 9999
	}
	for _, file := range c.pack(list.Items, c.text("doc_filter")) {
		if file.isDocument {
			count++
		}
	}
	if len(list.Items) == 0 || c.format == "zip" && count > cmp.Or(c.options.ZipLimit, limit) {
		c.redirect("/item_lists/" + c.at[0])
	}
	c.sendPackage(list.Items)
}

func (c *call) sendPackage(ids []string) {
	if c.format == "warc" {
		c.w.Header().Set("Content-Type", "application/warc")
		const record = "WARC/1.0\r\nWARC-Type: %s\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n"
		fmt.Fprintf(c.w, record, "warcinfo", 0, "")
		for _, file := range c.pack(ids, "") {
			fmt.Fprintf(c.w, record, "resource", len(file.content), file.content)
		}
		return
	}
	c.w.Header().Set("Content-Type", "application/zip")
	archive := zip.NewWriter(c.w)
	add := func(name, content string) {
		if entry, err := archive.Create(name); err == nil {
			_, _ = io.WriteString(entry, content) // the client may have gone
		}
	}
	if !c.is36() {
		add("bagit.txt", "BagIt-Version: 0.97\nTag-File-Character-Encoding: UTF-8\n")
	}
	for _, file := range c.pack(ids, c.text("doc_filter")) {
		if !c.is36() {
			add("data/"+file.name, file.content)
		} else if file.isDocument {
			add(localName(file.name), file.content)
		}
	}
	_ = archive.Close()
}

// transferSpec has a shape of our own: the spec names the route, and shows no reply.
func (c *call) transferSpec() {
	paths := []object{}
	for _, file := range c.pack(c.list(false).Items, c.text("doc_filter")) {
		if file.isDocument {
			paths = append(paths, object{"source": file.name})
		}
	}
	c.send(object{"transfer_spec": object{"direction": "receive", "paths": paths}})
}
