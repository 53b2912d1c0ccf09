package cora

// Gaps names the kinds of definition that the pool refers to but lacks. A server stores no
// link to a missing record, so these are what it has withheld.
func (p *Pool) Gaps() (recordTypes []string) {
	var presentations, texts, searches bool
	for _, each := range p.ValidationTypes {
		presentations = presentations || p.lacksPresentation(each.Presentation) || p.lacksPresentation(each.NewPresentation)
		texts = texts || p.lacksText(each.Text)
	}
	for _, each := range p.RecordTypes {
		_, found := p.Searches[each.Search]
		searches = searches || each.Search != "" && !found
	}
	if presentations {
		recordTypes = append(recordTypes, "presentation")
	}
	if texts {
		recordTypes = append(recordTypes, "text")
	}
	if searches {
		recordTypes = append(recordTypes, "search")
	}
	return recordTypes
}

func (p *Pool) lacksPresentation(id string) bool { return id != "" && p.Presentations[id] == nil }

func (p *Pool) lacksText(id string) bool {
	_, found := p.Texts[id]
	return id != "" && !found
}
