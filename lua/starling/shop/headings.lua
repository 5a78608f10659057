-- The headings that sheets use, in English, German, French and Spanish: in lower case, without
-- accents, spaces or punctuation. docs/shop-files.md lists those of a shop's columns.
local tables = require "starling.support.tables"

local function words(text) return tables.collect(text:gmatch("%S+")) end

local headings = {}

---By role. Earlier ones win when a sheet has several.
headings.whole = {
  job = words [[job workorder productionorder wo ordernr lot fertigungsauftrag of ordredefabrication
    ot ordendetrabajo ordendefabricacion trabajo order auftrag ordre orden commande pedido routing
    product part item article sku project produkt artikel teil produit piece producto articulo
    pieza prodorder manufacturingorder mfgorder shoporder]],
  operation = words [[operationsequence operationseq opsequence opseq operationorder operationstep
    sequence seq secuencia operation op oper step task stage position process activity arbeitsgang
    vorgang arbeitsschritt schritt etape phase tache operacion paso fase tarea]],
  machine = words [[machine workcenter workcentre resource workstation station equipment mach
    maschine arbeitsplatz ressource postedecharge postedetravail poste maquina centrodetrabajo
    puestodetrabajo puesto recurso]],
  duration = words [[duration processingtime processtime proctime processing runtime time ptime pt
    dur dauer bearbeitungszeit zeit duree temps duracion tiempo]],
  release = words [[release releasetime releasedate arrival arrivaltime arrivaldate ready readytime
    earlieststart available freigabe fruhesterstart disponibilite lancement liberacion
    disponible]],
  due = words [[due duedate duetime deadline liefertermin endtermin termin lieferdatum fallig
    falligkeit echeance delai datedelivraison fechadeentrega fechalimite entrega plazo
    vencimiento]],
  description = words [[description operationdescription beschreibung bezeichnung designation
    libelle descripcion]],
  start = words "start starttime begin begintime from beginn debut inicio",
  finish = words "finish finishtime end endtime completion completiontime stop to ende fin",
  quantity = words "pcs pieces units amount stuck stueck stk anzahl qte piezas unidades",
  setup = words "rusten ruesten",
  other = words [[prio week wk kw woche kalenderwoche semaine semana date datum fecha status statut
    etat estado kunde client cliente notiz nota material batch price preis prix precio family
    operator after predecessor pred dependson dependency dependencies vorganger vorgaenger]],
}

---What a heading may contain, if it is none of those. The first that fits wins.
headings.partial = {
  {role = "setup", words = words "setup changeover rustzeit ruestzeit reglage preparacion"},
  {role = "quantity", words = words [[quantit qty menge stuckzahl stueckzahl losgro cantidad lotsize
    batchsize]]},
  {role = "other", words = words [[transport travel wait queue lead cost priorit prioridad weight
    note comment remark customer total size bemerkung kommentar gesamt wartezeit liegezeit remarque
    attente comentario observacion espera]]},
  {role = "duration", words = words [[duration time minutes hours seconds dauer zeit stunden minuten
    duree temps heures duracion tiempo horas minutos]]},
}

---What the heading of a column that is not used may contain, by what the plan then lacks. The first
---that fits wins.
headings.matters = {
  {kind = "after", words = words [[predec preced prereq depend after previous successor vorganger
    vorgaenger nachfolger requires follows]]},
  {kind = "wait", words = words [[wait transport travel transfer move queue cool lag liegezeit
    wartezeit attente espera]]},
  {kind = "weight", words = words "weight gewicht"},
  {kind = "priority", words = words "prio urgen"},
  {kind = "family", words = words "famil"},
  {kind = "means", words = words [[operator worker staff crew labor labour tool mould mold fixture
    shift capacity bediener mitarbeiter personal werkzeug schicht operateur outil operario]]},
}

---A duration's heading with one of these is a time for one piece.
headings.per_piece = words [[perpiece perpc perunit perpart peritem pereach unittime piecetime
  cycletime timeeach prostuck jestuck prostueck jestueck prostk stuckzeit stueckzeit parpiece
  parunite unitaire porpieza porunidad unitario]]

---A column with just such a heading may name the tasks, or else the jobs or machines.
headings.labels = words "name title label text work nom nombre"

---Before a number, these say no more of a machine than the headings for one do.
headings.any_machine = words "mac mch maq res cell unit center centre area dept department shop"

---A heading such as "Saw hours" is a machine's, and no kind of time, if it has one of these.
headings.machines = words [[saw mill lathe drill press router grinder laser plasma waterjet cnc oven
  furnace kiln printer mixer robot welder cutter sander planer extruder sage frase drehbank presse
  ofen scie fraiseuse tour four sierra fresadora torno prensa horno]]

headings.suffixes = words "s id no nr num number code index idx name nummer snr snummer"

headings.units = {
  seconds = words "s sec seconds sek sekunden secondes segundos",
  minutes = words "min mins minutes minuten minutos",
  hours = words "h hr hrs hours std stunden heures horas",
  days = words "d day days tag tage jour jours dia dias",
  weeks = words "week weeks kw woche wochen semaine semaines semana semanas",
}

---In the job's column, these mark a row of totals.
headings.totals = words [[total totals sum subtotal grandtotal summe gesamt gesamtsumme insgesamt
  zwischensumme gesamtergebnis totaux somme soustotal totalgeneral suma totales sumatotal]]

return headings
