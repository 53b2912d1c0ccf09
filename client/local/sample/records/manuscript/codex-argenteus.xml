<manuscript>
  <title type="main">Codex Argenteus</title>
  <title type="alternative">Silverbibeln</title>
  <library>Uppsala University Library</library>
  <shelfmark>DG 1</shelfmark>
  <date>Early 6th century</date>
  <origin>Probably Ravenna</origin>
  <language>got</language>
  <person role="trl"><name>Wulfila</name><dates>4th century</dates></person>
  <person role="dnr"><name>De la Gardie, Magnus Gabriel</name><dates>1622-1686</dates></person>
  <summary>The four Gospels, given to the university in 1669. One more leaf was found in Speyer in 1970.</summary>
  <physicalDescription>
    <support>parchment</support>
    <leaves>187</leaves>
    <decoration>Silver and gold ink on purple leaves</decoration>
  </physicalDescription>
</manuscript>
