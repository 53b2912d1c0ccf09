package oai

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/xmlscan"
)

// Identity is what a provider says about itself.
type Identity struct {
	Name, BaseURL, ProtocolVersion, EarliestDatestamp string
	// DeletedRecord is no, transient or persistent.
	DeletedRecord, Granularity string
	AdminEmails, Compression   []string
	// Descriptions holds the text of each, without its markup.
	Descriptions []string
}

func (i Identity) takesSeconds() bool { return strings.Contains(i.Granularity, "T") }

func (p *parser) readIdentity() {
	identity := &p.reply.identity
	single := map[string]*string{
		"repositoryName": &identity.Name, "baseURL": &identity.BaseURL, "protocolVersion": &identity.ProtocolVersion,
		"earliestDatestamp": &identity.EarliestDatestamp, "deletedRecord": &identity.DeletedRecord, "granularity": &identity.Granularity,
	}
	repeated := map[string]*[]string{"adminEmail": &identity.AdminEmails, "compression": &identity.Compression, "description": &identity.Descriptions}
	for depth := p.Depth(); p.Child(depth); {
		name := p.ownName()
		if value := p.words(); single[name] != nil {
			*single[name] = value
		} else if repeated[name] != nil && value != "" {
			p.spend(1)
			*repeated[name] = append(*repeated[name], value)
		}
	}
}

// words reads an element's text as one line, with a space wherever it had markup.
func (p *parser) words() string {
	var line strings.Builder
	for depth := p.Depth(); p.Depth() >= depth && p.Err() == nil; {
		if p.Next() == xmlscan.Text {
			line.WriteString(p.Text())
		} else {
			line.WriteByte(' ')
		}
	}
	return strings.Join(strings.Fields(line.String()), " ")
}

func (p *parser) readFormat() {
	var format client.Format
	for depth := p.Depth(); p.Child(depth); {
		switch p.ownName() {
		case "metadataPrefix":
			format.Prefix = p.kept()
		case "schema":
			format.Schema = p.kept()
		case "metadataNamespace":
			format.Namespace = p.kept()
		}
	}
	p.spend(1)
	if format.Prefix != "" {
		p.reply.formats = append(p.reply.formats, format)
	}
}

func (p *parser) readSet() entry {
	var set client.Set
	var descriptions []string
	for depth := p.Depth(); p.Child(depth); {
		switch p.ownName() {
		case "setSpec":
			set.Spec = p.kept()
		case "setName":
			set.Name = p.kept()
		case "setDescription":
			descriptions = append(descriptions, p.words())
		}
	}
	set.Description = strings.Clone(strings.TrimSpace(strings.Join(descriptions, " ")))
	return entry{Header: Header{ID: set.Spec}, set: &set}
}

// stopsAll reports whether an error leaves no hope for other requests either.
func stopsAll(ctx context.Context, err error) bool {
	return err != nil && (ctx.Err() != nil || errors.Is(err, client.ErrUnreachable))
}

// Identify is asked once and then kept.
func (p *Provider) Identify(ctx context.Context) (Identity, error) {
	return p.identity.Get(ctx, func(ctx context.Context) (Identity, error) {
		got, err := p.ask(ctx, request{Verb: identify})
		if err != nil {
			return Identity{}, err
		}
		return got.identity, nil
	})
}

// Introduce implements client.Introducer.
func (p *Provider) Introduce(ctx context.Context) ([]client.Fact, error) {
	identity, err := p.Identify(ctx)
	var facts []client.Fact
	add := func(label string, values ...string) {
		for _, value := range values {
			if value != "" {
				facts = append(facts, client.Fact{Label: label, Value: value})
			}
		}
	}
	add("Name", identity.Name)
	add("Base URL", identity.BaseURL)
	add("Protocol version", identity.ProtocolVersion)
	add("Administrator", identity.AdminEmails...)
	add("Earliest datestamp", identity.EarliestDatestamp)
	add("Deleted records", identity.DeletedRecord)
	add("Granularity", identity.Granularity)
	add("Compression", strings.Join(identity.Compression, ", "))
	add("Description", identity.Descriptions...)
	return facts, err
}

// Formats implements client.FormatReader.
func (p *Provider) Formats(ctx context.Context, id string) ([]client.Format, error) {
	got, err := p.ask(ctx, request{Verb: listFormats, Identifier: id}, noMetadataFormats)
	if err != nil {
		return nil, err
	}
	return got.formats, nil
}

// Get implements client.Repository.
func (p *Provider) Get(ctx context.Context, id string) (client.Record, error) {
	return p.GetAs(ctx, id, p.prefix)
}

// GetAs implements client.FormatReader.
func (p *Provider) GetAs(ctx context.Context, id, prefix string) (client.Record, error) {
	if id == "" {
		return client.Record{}, client.Errorf(client.ErrNotFound, "no record has an empty identifier")
	}
	prefix = cmp.Or(prefix, p.prefix)
	got, err := p.ask(ctx, request{Verb: getRecord, Identifier: id, Prefix: prefix})
	switch {
	case err != nil:
		return client.Record{}, err
	case len(got.entries) == 0:
		return client.Record{}, fmt.Errorf("%s answered with neither the record %s nor an error; tell the provider's administrator", p.connection.Host(), id)
	case got.entries[0].Deleted:
		return client.Record{}, client.Errorf(client.ErrNotFound, "%s has been deleted (%s)", id, transport.Quote(got.entries[0].Datestamp))
	}
	return got.entries[0].record(prefix), nil
}

// Sets implements client.SetLister. With an error it gives those that came before it.
func (p *Provider) Sets(ctx context.Context) ([]client.Set, error) { return p.sets(ctx, math.MaxInt) }

func (p *Provider) sets(ctx context.Context, maxPages int) (sets []client.Set, err error) {
	l := p.newList(position{Request: request{Verb: listSets}})
	for pages := 0; !l.isDone && pages < maxPages; pages++ {
		entries, err := l.next(ctx)
		p.warnOf(l.takeWarnings())
		if err != nil {
			return sets, err
		}
		for _, listed := range entries {
			if listed.set != nil {
				sets = append(sets, *listed.set)
			}
		}
		client.Report(ctx, client.Progress{Doing: "Listing the sets", Done: int64(len(sets)), Unit: "sets"})
	}
	return sets, nil
}
