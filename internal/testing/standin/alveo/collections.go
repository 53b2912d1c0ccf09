package alveo

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Licences are the licences' names. An id counts from 1.
var Licences = []string{"Creative Commons", "Research only"}

var labels = map[string]string{
	DC + "title": "Title", DC + "creator": "Creator", DC + "rights": "Rights", DC + "subject": "Subject", DC + "description": "Description",
	DC + "abstract": "Abstract", DC + "contributor": "Contributor", DC + "created": "Created", DC + "extent": "Extent",
	DC + "language": "Language", DC + "custodian": "Custodian", DC + "alternative": "Alternative Title", DC + "accessRights": "Access Rights",
	DC + "bibliographicCitation": "Bibliographic Citation", DC + "temporal": "Temporal Coverage", DC + "isPartOf": "Is Part Of",
	DC + "license": "Licence", marcrel + "OWN": "Owner", cld + "isLocatedAt": "Is Located At", rdf + "type": "RDF Type",
}

func (c *call) licences() {
	if c.user == ResearcherKey {
		refuse(http.StatusForbidden, "User is unauthorised")
	}
	var all []object
	for i, name := range Licences {
		all = append(all, object{"name": name, "id": i + 1})
	}
	c.send(all)
}

func (c *call) showCollections() {
	addresses := []string{}
	for _, collection := range c.collections {
		addresses = append(addresses, c.address(collection.Name))
	}
	c.send(object{"num_collections": len(addresses), "collections": addresses})
}

func (c *call) label(predicate string) string {
	switch {
	case c.is36() && predicate == OLAC+"subject":
		return "Subject"
	case c.is36() && predicate == marcrel+"OWN":
		return "Legal Owner"
	}
	return cmp.Or(labels[predicate], indexName(predicate))
}

func (c *call) showCollection() {
	collection := c.collection(c.at[0])
	switch {
	case collection == nil:
		refuse(http.StatusNotFound, "not-found")
	case c.is36() && collection.IsDraft && collection.Owner != c.user:
		refuse(http.StatusForbidden, "access-denied")
	case c.is36() && collection.Private && !collection.admits(c.user):
		c.redirect("/account/licence_agreements")
	}
	shown := map[string]string{}
	for predicate, values := range collection.Values {
		shown[c.label(predicate)] = strings.Join(values, ", ")
	}
	reply := object{"collection_url": c.address(collection.Name), "collection_name": collection.Name, "metadata": shown}
	if c.is36() {
		items := []string{}
		for _, item := range collection.Items {
			items = append(items, c.address(collection.Name, item.Name))
		}
		reply["items"], shown["Owner (Alveo user)"] = items, userNames[collection.Owner]+" (owner@example.org)"
	} else {
		shown["SPARQL Endpoint"] = c.origin() + "/sparql/" + collection.Name
	}
	c.send(reply)
}

func (c *call) createCollection() {
	name := strings.NewReplacer(" ", "", ".", "", "/", "", `\`, "").Replace(strings.ToLower(c.text("name")))
	made := Collection{Name: name, Owner: c.user, Values: triplesOf(c.params["collection_metadata"]), Private: c.text("private") != "false"}
	made.Licence, _ = strconv.Atoi(c.text("licence_id")) // what is no number is no licence
	old := c.collection(name)
	switch {
	case c.user == ResearcherKey:
		refuse(http.StatusForbidden, "Permission Denied: Your role within the system does not have sufficient privileges to be able to create a collection.")
	case name == "":
		refuse(http.StatusBadRequest, "name parameter not found")
	case len(objectOf(c.params["collection_metadata"])) == 0:
		refuse(http.StatusBadRequest, "metadata parameter not found")
	case c.text("licence_id") != "" && (made.Licence < 1 || made.Licence > len(Licences)):
		refuse(http.StatusBadRequest, "Licence with id %s does not exist", c.text("licence_id"))
	case old != nil && !c.is36():
		refuse(http.StatusBadRequest, "Collection '%s' (%s) already exists in the system - skipping", name, c.address(name))
	}
	if c.is36() {
		c.fillIn(&made)
	}
	if old != nil {
		old.Values, old.Licence, old.Private = made.Values, made.Licence, made.Private
		c.succeed("Collection '%s' (%s) updated", name, c.address(name))
		return
	}
	c.collections = append(c.collections, &made)
	c.succeed("New collection '%s' (%s) created", name, c.address(name))
}

func (c *call) fillIn(collection *Collection) {
	for name, value := range map[string]string{
		"title": collection.Name, "language": "eng - English", "created": time.Now().Format("02/01/2006"),
		"creator": userNames[c.user], "license": Licences[max(collection.Licence, 1)-1],
	} {
		if collection.Values[DC+name] == nil {
			collection.Values[DC+name] = []string{value}
		}
	}
}

func (c *call) editCollection() {
	collection, sent := c.ownCollection(), triplesOf(c.params["collection_metadata"])
	if len(sent) == 0 {
		refuse(http.StatusBadRequest, "Invalid metadata")
	}
	if c.text("replace") == "true" {
		collection.Values = Values{}
	}
	for predicate, values := range sent {
		if old := collection.Values[predicate]; len(values) > 1 {
			values = slices.DeleteFunc(values, func(value string) bool { return slices.Contains(old, value) })
		}
		collection.Values[predicate] = values
	}
	c.succeed("Updated collection %s", collection.Name)
}
