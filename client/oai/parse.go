package oai

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/internal/xmlscan"
)

// reply is what a provider has answered, to any verb.
type reply struct {
	responseDate string
	refusals     []refusal
	entries      []entry
	// token is "" at the end of a list. size is the provider's guess at the list's length, or -1.
	token    string
	size     int
	identity Identity
	formats  []client.Format

	warnings    []string
	wasRepeated bool
}

func (r *reply) says(code string) bool {
	return slices.ContainsFunc(r.refusals, func(one refusal) bool { return one.code == code })
}

func (r *reply) saysOnly(codes ...string) bool {
	return len(r.refusals) > 0 && !slices.ContainsFunc(r.refusals, func(one refusal) bool { return !slices.Contains(codes, one.code) })
}

// Header is what a provider says about a record, whatever its format.
type Header struct {
	ID string
	// Datestamp is as it was sent.
	Datestamp string
	Sets      []string
	Deleted   bool
}

// entry is one item of a list: a header, a record, or a set with its spec for an ID.
type entry struct {
	Header
	modified time.Time
	content  *record.Node
	source   string
	// checksum tells apart two versions that have one datestamp.
	checksum uint32
	set      *client.Set
}

func (e *entry) record(prefix string) client.Record {
	return client.Record{
		ID: e.ID, Type: prefix, Content: e.content, Source: e.source, Sets: e.Sets, ReadOnly: true, Undeletable: true,
		Version: e.Datestamp + "#" + strconv.FormatUint(uint64(e.checksum), 16), Modified: client.Stamp{At: e.modified},
	}
}

type parser struct {
	*xmlscan.Scanner
	asked request
	reply reply
	// envelope is the namespace of the root, and so of the protocol's own elements.
	envelope string
	// values and declared count towards MaxValues and MaxReplyBytes.
	values, declared int

	lastID   string
	nameless int
	bare     []string

	slab     record.Slab
	scratch  []byte
	elements [len(elements)][]*record.Node
	inside   strings.Builder
}

func parse(asked request, fetched document) (*reply, error) {
	p := &parser{Scanner: xmlscan.New(fetched.source), asked: asked, reply: reply{size: -1, wasRepeated: fetched.wasRepeated}}
	isAnswered := false
	if p.Next() == xmlscan.Start {
		p.envelope, _ = p.Resolved()
	}
	for p.Child(1) {
		switch name := p.ownName(); name {
		case "":
		case "responseDate":
			p.reply.responseDate = p.trimmed()
		case "error":
			p.readRefusal()
		case "resumptionToken":
			p.readToken()
		case string(asked.Verb):
			isAnswered = true
			p.readAnswer()
		}
	}
	if err := p.Err(); err != nil && p.lastID != "" {
		return nil, fmt.Errorf("%w of the root element, in or after %s", err, transport.Quote(p.lastID))
	} else if err != nil {
		return nil, fmt.Errorf("%w of the root element", err)
	}
	if !isAnswered && len(p.reply.refusals) == 0 {
		return nil, fmt.Errorf("neither %s nor an error", asked.Verb)
	}
	// The reply must not keep the parser's buffers alive.
	got := p.reply
	got.warnings = p.warnings(fetched.repairs)
	return &got, nil
}

// ownName is the local name of an element of the protocol's, or "" for any other. It allows for
// providers that leave the namespace off below the root.
func (p *parser) ownName() string {
	if namespace, local := p.Resolved(); namespace == p.envelope || namespace == "" {
		return local
	}
	return ""
}

func (p *parser) trimmed() string { return strings.TrimSpace(p.Inner()) }

// kept is trimmed for a text that may outlive its reply, and must not hold all of that in memory.
func (p *parser) kept() string { return strings.Clone(p.trimmed()) }

func (p *parser) readAnswer() {
	if p.asked.Verb == identify {
		p.readIdentity()
		return
	}
	for depth := p.Depth(); p.Child(depth); {
		switch p.ownName() {
		case "record":
			p.add(p.readRecord())
		case "header":
			p.add(p.readHeader())
		case "set":
			p.add(p.readSet())
		case "metadataFormat":
			p.readFormat()
		case "resumptionToken":
			p.readToken()
		case "error":
			p.readRefusal()
		case "":
			// Passing over these would report a list without them as complete.
			if _, local := p.Resolved(); local == "record" || local == "header" || local == "resumptionToken" {
				p.Reject("a %s in a namespace that is not the protocol's", local)
			}
		}
	}
}

func (p *parser) readRefusal() {
	p.spend(1)
	code := strings.TrimSpace(p.Attr("code"))
	p.reply.refusals = append(p.reply.refusals, refusal{code, p.trimmed()})
}

func (p *parser) readToken() {
	if size, err := strconv.Atoi(strings.TrimSpace(p.Attr("completeListSize"))); err == nil && size >= 0 {
		p.reply.size = size
	}
	p.reply.token = p.kept()
}

func (p *parser) add(read entry) {
	p.spend(1)
	if read.ID == "" {
		p.nameless++
		return
	}
	if wantsContent := p.asked.Verb == listRecords || p.asked.Verb == getRecord; wantsContent && !read.Deleted && read.source == "" {
		p.bare = append(p.bare, read.ID)
		if read.content == nil {
			read.content = record.NewObject()
		}
	}
	if p.reply.entries == nil {
		const usualPage = 100
		p.reply.entries = make([]entry, 0, usualPage)
	}
	p.reply.entries = append(p.reply.entries, read)
}

func (p *parser) readHeader() (read entry) {
	read.Deleted = strings.EqualFold(strings.TrimSpace(p.Attr("status")), "deleted")
	for depth := p.Depth(); p.Child(depth); {
		switch p.ownName() {
		case "identifier":
			read.ID = p.kept()
			p.lastID = read.ID
		case "datestamp":
			read.Datestamp = p.trimmed()
			read.modified, _ = parseTime(read.Datestamp)
		case "setSpec":
			if spec := p.trimmed(); spec != "" {
				p.spend(1)
				read.Sets = append(read.Sets, spec)
			}
		}
	}
	return read
}

func (p *parser) readRecord() (read entry) {
	var content *record.Node
	var source string
	var extras members
	p.scratch = p.scratch[:0]
	for depth := p.Depth(); p.Child(depth); {
		switch name := p.ownName(); name {
		case "header":
			read = p.readHeader()
		case "metadata", "about":
			for p.Child(depth + 1) {
				if name == "metadata" && content == nil {
					content, source = p.readMetadata()
				} else {
					extras.add("#"+name, p.readWrapped())
				}
			}
		}
	}
	read.content, read.source = content, source
	if len(extras.names) > 0 {
		read.content = record.NewObject(slices.Concat(content.Children(), extras.nodes(&p.slab))...)
	}
	for _, spec := range read.Sets {
		p.scratch = append(append(p.scratch, 0), spec...)
	}
	read.checksum = crc32.ChecksumIEEE(p.scratch)
	return read
}

// readMetadata leaves the source in scratch too.
func (p *parser) readMetadata() (content *record.Node, source string) {
	var rest int
	p.scratch, rest = p.AppendOpening(p.scratch)
	p.declared += len(p.scratch)
	if p.declared > MaxReplyBytes {
		p.Refuse("more than %d MB of namespaces to declare in its records", MaxReplyBytes>>20)
	}
	if namespace, local := p.Resolved(); p.asked.Prefix == DublinCore && local == "dc" {
		content = p.readDublinCore()
	} else {
		content = p.readRoot(namespace)
	}
	p.scratch = append(p.scratch, p.Since(rest)...)
	return content, string(p.scratch)
}

func (p *parser) warnings(repairs xmlscan.Repairs) (warnings []string) {
	for _, repair := range []struct {
		count       int
		noun, about string
	}{
		{repairs.Illegal, "character", "removed %s that XML forbids"},
		{repairs.Stray, "byte", "read %s as Windows-1252, for want of valid UTF-8"},
		{repairs.Ampersands, "ampersand", "mended %s, bare or in an HTML entity"},
		{p.nameless, "item", "left out %s without an identifier"},
		{len(p.bare), "record", "kept only the header of %s without metadata"},
	} {
		if repair.count > 0 {
			warnings = append(warnings, fmt.Sprintf(repair.about, text.Count(repair.count, repair.noun)))
		}
	}
	if len(p.bare) > 0 {
		warnings[len(warnings)-1] += " (" + text.Visible(text.Shorten(text.List(p.bare, 3), 200)) + ")"
	}
	return warnings
}
