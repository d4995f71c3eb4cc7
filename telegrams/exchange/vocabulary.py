"""The words of headings, sheets and values, in English and Swedish.

They are part of the file formats, and so stand here and not in the catalogues: a file written in
one language is read in either, and a reworded page must not make old files unreadable. A key of
the plan that has no words here is headed by the key itself.
"""

import unicodedata
from functools import lru_cache

from telegrams.messages import current_language

# By key: English | Swedish | other spellings that are read, which may go on in a further line.
_HEADINGS = """
acceleration: Acceleration (m/s²) | Acceleration (m/s²)
ack_seconds: Acknowledgement (s) | Kvittering (s)
agreed_with_traffic_control: Agreed with traffic control | Överenskommet med trafikledningen
analysis: Analysis | Analys
approach: Approach | Färd mot slutpunkten | rörelse mot punkten
aspect: Aspect | Signalbesked | besked | signalbild | signal aspect | signalbilde | signalbegriff
aspect: begriff | aspekt
balise: Balise | Balis | balise name | balisnamn | balisenavn | balisenname
balises: Balises | Baliser | number of balises | antal baliser | antall baliser | anzahl balisen
balises: balisenanzahl
belongs_to: Belongs to | Hör till
blocking: Blocking stretch | Blockeringssträcka
border: Border | Gräns
brake_percentage: Brake percentage | Bromstal
brake_position: Brake position | Bromsgrupp
braking: Braking (m/s²) | Retardation (m/s²)
branch.end: Branch end | Grenspårets ände
branch.track: Branch track | Grenspår
cable.elalv_length: ELALV length (m) | ELALV-längd (m)
cable.length: Cable length (m) | Kabellängd (m) | kabellängd
cable.lightning_protected: Lightning protected | Åskskyddad
cable.name: Cable name | Kabelnamn
cable.telecom: Telecom cable | Telekabel
cable.twisted: Twisted | Tvinnad
category: Category | Kategori
channel: Channel | Kanal
code: Code | Kod
coder: Coder | Kodare | koder | encoder | LEU
coder_type: Coder type | Kodartyp
considerable_hindrance: Considerable hindrance | Avsevärt hinder | betydande hinder
danger_point: Danger point (m) | Danger Point (m) | farlig punkt (m)
days: Days | Dagar
default: Default telegram | Defaulttelegram
delay: Brake delay (s) | Tillsättningstid (s)
description: Description | Beskrivning
direction: Direction | Riktning | nominal direction | nominell riktning | retning | richtung
distances.line: Protection distance, line (m) | Skyddsavstånd, linje (m)
distances.local_release_area: Protection distance, local release area (m) | Skyddsavstånd, LFO (m)
distances.shunting_route: Protection distance, shunting route (m) | Skyddsavstånd, växlingsväg (m)
distances.special_route: Protection distance, special route (m) | Skyddsavstånd, särskild tågväg (m)
distances.train_route: Protection distance, train route (m) | Skyddsavstånd, tågväg (m)
dry: Kdry | Kdry
emergency: Emergency brake (m/s²) | Nödbroms (m/s²)
emergency_build_up: Emergency brake build-up (s) | Nödbromsens tillsättningstid (s)
end: Track end | Spårände
ends: Track ends | Spårändar
entry: Entry | Börjanpunkt
error: Error telegram | Feltelegram
etcs: ETCS | ETCS
etcs.level: ETCS level | ETCS-nivå
exit: Exit | Slutpunkt
expected_place: Expected place | Förväntad placering | förväntad plats
feed.km: Feed km | Matningens km
feed.track: Feed track | Matningens spår
fingerprint: Fingerprint | Fingeravtryck
first: First route | Första tågvägen
first.entry: First route, entry | Första tågvägen, börjanpunkt
first.exit: First route, exit | Första tågvägen, slutpunkt
first.via: First route, via | Första tågvägen, via
first_day: First day | Första dag
fixed: Fixed balises (not read) | Fasta baliser (läses inte)
format: Format | Format
fouling: Fouling point (m) | Hinderfrihetspunkt (m)
from: From | Från
front_only: Front only | Bara tågets front
gradient: Gradient (‰) | Lutning (‰)
group: Group | Grupp | balise group | balisgrupp | designation | beteckning | objektbeteckning
group: gruppe | balisegruppe | balisengruppe | betegnelse | bezeichnung
half: Half | Halva
high_speed: High-speed line | Höghastighetsbana
inbound: Inbound | Riktning in | inåt
input: Input | Ingång
inputs: Inputs | Ingångar | input pattern | ingångsmönster | innganger | eingänge
interlocking: Interlocking | Ställverk
keep_level: Keep level | Behåll nivå
key: Key | Nyckel
kilometre: Kilometre | Kilometer
kilometres: Position (km) | Läge (km) | posisjon (km) | lage (km)
kind: Kind | Slag
km: Km | Kilometertal | km address | km-tal | km+m | längdmätning | kilometre | kilometer
km: kilometrering | kilometrierung | streckenkilometer | km-tall | chainage
last_day: Last day | Sista dag
leads_to: Leads to | Leder till
leg: Position | Läge
length: Length (m) | Längd (m)
level: Level | Nivå
level_crossing: Level crossing (m) | Plankorsning (m)
limits: Limits | Gränser
line: Line | Linje | bandel | bana | bane | strekning | strecke
line_like: Line-like | Linjeliknande
linked: Linked | Länkad | Q_LINK
main: Main signal | Huvudsignal
main_number: Main number | Huvudnummer
marker: Marker (m from A) | Markör (m från A)
max_train_length: Longest train (m) | Längsta tåg (m)
meaning: Meaning (not read) | Betydelse (läses inte)
means: Stands for | Står för
metres: Position (m) | Läge (m) | meters | meter | metre | posisjon (m) | lage (m)
metres: plusmeter | metertal | m-tal
n_pig: N_PIG | N_PIG | PIG | position in group
n_total: N_TOTAL | N_TOTAL
name: Name | Namn | group name | gruppnamn | navn
national_rules: National rules | Nationella regler
national_values: National values | Nationella värden
nid_bg: NID_BG | Grupp-ID | group ID | gruppe-ID | gruppen-ID
nid_c: NID_C | Landskod | country code | country ID
nid_rbc: NID_RBC | NID_RBC
nid_tsr: NID_TSR | NID_TSR
object: Object | Objekt
offset: Offset from A (m) | Avstånd från A (m) | offset (m)
open_outbound: Open outbound | Koppla upp utåt
operation: Operation | Manövrering
other.direction: Direction on the other track | Riktning på det andra spåret
other.km: Km on the other track | Kilometertal på det andra spåret
other.track: Other track | Andra spåret
other_system: Other system | Annat system
packets: Packet | Paket
phone: Phone | Telefon | phone number | telefonnummer
place: Place | Plats | trafikplats | driftplats | station | signatur | sted | stasjon
place: betriebsstelle
placing.board_seconds: Placing, time before a board (s) | Placering, tid före tavla (s)
placing.crossing_margin: Placing, target before a crossing (m) | Placering, mål före väg (m)
placing.distant_distance: Placing, distant signal distance (m) | Placering, försignalavstånd (m)
placing.distant_speed: Placing, speed at distant signal (km/h) | Placering, fart vid försignal
placing.gradient_from: Placing, C balise from (‰) | Placering, C-balis från (‰)
placing.group_spacing: Placing, between ATC groups (m) | Placering, mellan ATC-grupper (m)
placing.linking_margin: Placing, linking margin (m) | Placering, länkningsmarginal (m)
placing.linking_percent: Placing, linking share (%) | Placering, länkningsandel (%)
placing.position_spacing: Placing, between position groups (m) | Placering, mellan Pos-grupper (m)
placing.second_warning_distance: Placing, second warning (m) | Placering, andra förvarning (m)
placing.second_warning_drop: Placing, warn twice from (km/h) | Placering, två förvarningar från
placing.signal_seconds: Placing, time before a signal (s) | Placering, tid före signal (s)
points: Points | Växel
position_id: Position ID | Positions-ID
position_inaccuracy: Position inaccuracy (m) | Positionsosäkerhet (m)
proposed: Kept by the proposal | Förslagets anteckning
protected_speed: Protected speed (km/h) | Skyddad hastighet (km/h)
pt: PT | PT
radio_network: Radio network | Radionät
rbc: RBC | RBC
rbc_falling: RBC, falling | RBC, fallande
rbc_rising: RBC, rising | RBC, stigande
reason: Reason | Motivering | skäl
reference: Reference | Referens
release_speed: Release speed (km/h) | Frisläppningshastighet (km/h)
renew_at: Renewed at | Förnyas vid
revision: Revision | Revision
role: Role | Roll | rolle
room: Room | Teknikutrymme
rotating_mass: Rotating mass (%) | Roterande massa (%)
route: Route | Tågväg
rule: Rule | Regel
second: Second route | Andra tågvägen
second.entry: Second route, entry | Andra tågvägen, börjanpunkt
second.exit: Second route, exit | Andra tågvägen, slutpunkt
second.via: Second route, via | Andra tågvägen, via
serial: Running number | Löpnummer | löpnr | løpenummer | løpenr | laufende nummer | lfd. Nr.
service: Service brake (m/s²) | Driftbroms (m/s²)
service_build_up: Service brake build-up (s) | Driftbromsens tillsättningstid (s)
service_interface: ETCS applies the service brake | ETCS styr driftbromsen
setting: Setting | Inställning
shared_inputs: Shared inputs | Delade ingångar
short: Short | Kort
side: Side | Sida
sight_distance: Sight distance (m) | Siktsträcka (m)
spacing: Spacing (m) | Balisavstånd (m)
speed: Speed (km/h) | Hastighet (km/h)
speed_inaccuracy: Speed inaccuracy (%) | Hastighetsosäkerhet (%)
state: State | Tillstånd
status: Status | Status | state | tillstånd | tilstand | zustand | objektstatus
stem: File name | Filnamn
stop_in_sr: Stop in SR at boards | Stopp i SR vid tavlor
stop_shunting: Stop shunting | Stoppa växling
stop_shunting_inbound: Stop shunting inbound | Stoppa växling inåt
stretch.obstacle: Protection stretch, obstacle (m) | Skyddssträcka, hinder (m)
stretch.vehicle: Protection stretch, vehicle (m) | Skyddssträcka, fordon (m)
supply_volts: Supply (V) | Matning (V)
switchable: Switchable | Styrbar
system: System | System
telegram: Telegram | Telegram | XYZ | words | kodord
throw_time: Throw time (s) | Omläggningstid (s)
timer_seconds: Timer (s) | Timer (s)
to: To | Till
top_speed: Top speed (km/h) | Största hastighet (km/h)
track: Track | Spår | spårtillhörighet | spårnummer | spor | spornummer | gleis
traction_cut_off: Traction cut-off (s) | Frånkoppling av dragkraft (s)
traction_interface: ETCS cuts off traction | ETCS kopplar från dragkraften
turn: Turning direction | Avvikande riktning
type: Type | Typ | group type | grupptyp
until: Until | Fram till
up_direction: Up direction | Uppspårsriktning | uppriktning
user_data: User data (hex) | Användardata (hex)
valid_to: Valid to | Giltig till | valid until | giltig t.o.m. | gäller t.o.m. | slutdatum
valid_to: gyldig til | gültig bis | end date
value: Value | Värde
variable: Variable | Variabel
vehicles_can_stand: Vehicles can stand | Fordon kan stå
version: ETCS version | ETCS-version
via: Via | Via
wagons_can_roll: Wagons can roll | Vagnar kan rulla
waiver.reference: Waiver | Avsteg
wet: Kwet | Kwet
x: X | X | X word | X-ord | X-Wort
y: Y | Y | Y word | Y-ord | Y-Wort
z: Z | Z | Z word | Z-ord | Z-Wort
"""
_HEADINGS += "".join(
    f"{n}: {n} | {n} | I{n} | in {n} | input {n} | ingång {n}\n" for n in range(1, 13)
)
_HEADINGS += "".join(
    f"{n}: {n} | {n} | balise {n} | balis {n} | {n} balise | {n}-balis\n" for n in "NPABC"
)
_HEADINGS += "".join(
    f"{n}{w}: {n}{w} | {n}{w} | {w} {n} | {n}-balis {w} | balis {n} {w} | balise {n} {w}\n"
    f"{n}{w}: {n} balise {w} | {n} {w}-ord\n"
    for n in "NPABC"
    for w in "XYZ"
)
_SHEETS = """
about: About | Om
atc_groups: ATC groups | ATC-grupper
atc_groups.balises: ATC balises | ATC-baliser
atc_groups.rows: Code tables | Kodtabeller
buffer_stops: Buffer stops | Stoppbockar
coders: Coders | Kodare
covers: Covers | Täckningar
covers.legs: Cover legs | Täckningars sträckor
derailers: Derailers | Spårspärrar
dispensations: Dispensations | Dispenser
distant_signals: Distant signals | Försignaler
etcs.national_values: National values | Nationella värden
etcs_groups: Eurobalise groups | Eurobalisgrupper
etcs_groups.packets: Packets | Paket
etcs_groups.roles: Roles | Roller
forbidden_routes: Forbidden routes | Förbjudna tågvägar
forbidden_routes.route.via: Forbidden route points | Förbjudna tågvägars växlar
insulated_joints: Insulated joints | Isolerskarvar
joins: Joins | Spåranslutningar
joins.ends: Joined ends | Anslutna spårändar
last_serials: Last running numbers | Senaste löpnummer
level_crossings: Level crossings | Plankorsningar
lines: Lines | Linjer
lines.irregular_km: Irregular kilometres | Konnektioner
metal_masses: Metal masses | Metallmassor
points: Points | Växlar
rbcs: RBCs | RBC
register: Register | Register
rooms: Rooms | Teknikutrymmen
routes: Routes | Tågvägar
routes.aspects: Route aspects | Tågvägars besked
routes.legs: Route legs | Tågvägars sträckor
settings: Settings | Inställningar
shunting_areas: Shunting areas | Växlingsområden
shunting_areas.legs: Shunting area legs | Växlingsområdens sträckor
signal_points: Signal points | Signalpunkter
simultaneous_routes: Simultaneous routes | Samtidiga tågvägar
simultaneous_routes.first.via: First route points | Första tågvägens växlar
simultaneous_routes.second.via: Second route points | Andra tågvägens växlar
track_circuits: Track circuits | Spårledningar
track_circuits.relays: Track circuit relays | Spårledningars upptag
speed_restrictions: Speed restrictions | Tillfälliga nedsättningar
track_crossings: Crossings and slips | Spårkorsningar
tracks: Tracks | Spår
tracks.gradients: Gradients | Lutningar
tracks.speed_sections: Speed sections | Hastighetssträckor
tracks.speeds: Speeds | Hastigheter
trains: Trains | Tåg
trains.brake_steps: Brake steps | Bromssteg
"""
_VALUES = """
board: board | signalpunktstavla
central: central | central
diamond: diamond | spårkorsning
distant: distant | försignal | distant signal | vorsignal
double slip: double slip | dubbel korsningsväxel
dwarf: dwarf | dvärgsignal
falling: falling | fallande | decreasing | minskande | descending | fallende | synkende | fallend
falling: absteigend
from: from | från
in service: in service | i drift | i bruk | operational | existing | active | befintlig | aktiv
in service: eksisterende | in betrieb | bestand
interlocking: interlocking | ställverk
left: left | vänster
level crossing: level crossing | vägskydd
local: local | lokal
main signal: main signal | huvudsignal
no: no | nej | false | falskt | 0 | n | nei | nein
none: none | ingen
relay: relay | reläställverk
removed: removed | borttagen | dismantled | withdrawn | closed | decommissioned | deleted
removed: riven | rivet | rivs | slopad | slopas | nedmonterad | demonterad | avvecklad | utgår
removed: utgången | nedlagd | fjernet | revet | demontert | nedlagt | sanert
removed: demolished | demounted | borttaget | slopat | nedmonterat | demonterat | avvecklat
removed: nedtagen | nedtaget | skrotad | makulerad | demontiert | aufgelassen | abgerissen
removed: abgebaut | ausgebaut | rückgebaut | zurückgebaut | stillgelegt | entfernt | entfällt
repeater: repeater | repeterförsignal | vorsignalwiederholer
right: right | höger
rising: rising | stigande | increasing | ökande | ascending | stigende | økende | steigend
rising: aufsteigend
single slip: single slip | enkel korsningsväxel
stop lamp: stop lamp | stopplykta
to: to | till
yes: yes | ja | true | sant | 1 | y | j | x
"""


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation: "Grupp-ID" and "grupp id" are one word."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


class Words:
    def __init__(self, table: str, by_ending: bool = False) -> None:
        """With `by_ending`, "protection.danger_point" takes the words of "danger_point"."""
        self._by_ending = by_ending
        self._words: dict[str, list[str]] = {}
        for line in table.strip().splitlines():
            key, words = line.split(": ")
            self._words.setdefault(key, []).extend(words.split(" | "))

    def _of(self, key: str) -> list[str]:
        steps = key.split(".") if self._by_ending else [key]
        endings = (".".join(steps[n:]) for n in range(len(steps)))
        return next((self._words[each] for each in endings if each in self._words), [key, key])

    def title(self, key: str) -> str:
        return self._of(key)[current_language() == "sv"]

    def spellings(self, key: str) -> set[str]:
        return {folded(word) for word in (key, *self._of(key))}


HEADINGS, SHEETS, VALUES = Words(_HEADINGS, True), Words(_SHEETS), Words(_VALUES)
