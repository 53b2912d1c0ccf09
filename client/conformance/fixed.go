package conformance

import "kartotek/internal/record"

// FixedTypes are two types that a repository has already, to stand for the suite's own.
// The cases go on speaking of plain JSON, as personSchema and workSchema define it.
type FixedTypes struct {
	Person, Work string
	// Native spells plain content in the repository's own way. It puts the marker in a field that a search looks at.
	Native func(typeName string, plain *record.Node, marker string) *record.Node
	// Plain is the reverse of Native, and leaves out the marker and what the repository has added.
	Plain func(native *record.Node) *record.Node
	// IsNative tells native content from plain where both are JSON objects. It may be nil.
	IsNative func(content *record.Node) bool
	// Keep carries over to an update what names the stored record. It may be nil.
	Keep func(native, stored *record.Node) *record.Node
	// PermanentPersons cannot be deleted, so the suite must have the server to itself.
	PermanentPersons bool
	// SecondCreator is the native path of creators/1/person.
	SecondCreator string
}

func (f *fixture) native(typeName string, plain *record.Node) *record.Node {
	if f.Fixed == nil {
		return plain
	}
	return f.Fixed.Native(typeName, plain, f.marker)
}

// plain leaves alone what is plain already.
func (f *fixture) plain(content *record.Node) *record.Node {
	if f.Fixed == nil || content.Kind() == record.Object && (f.Fixed.IsNative == nil || !f.Fixed.IsNative(content)) {
		return content
	}
	return f.Fixed.Plain(content)
}

// own narrows words to the case's own records, where its types hold other people's too.
func (f *fixture) own(words string) string {
	if f.Fixed == nil {
		return words
	}
	return f.marker + " " + words
}

func (f *fixture) isPermanent(typeName string) bool {
	return f.Fixed != nil && f.Fixed.PermanentPersons && typeName == f.person
}

func (f *fixture) secondCreator() string {
	if f.Fixed == nil {
		return "creators/1/person"
	}
	return f.Fixed.SecondCreator
}

func (f *fixture) needSchemas() {
	f.Helper()
	if f.Fixed != nil {
		f.Skip("the repository takes no JSON Schemas")
	}
}
