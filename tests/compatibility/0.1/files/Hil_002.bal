Balisverk code file: 1
File Name: Hil_002.bal
Group: HS Hil 21
System: ATC
Coder: JGN30105
Balise group name: HS( ) Hil 21
Number of balises: 2

Balis Name: A
Channel Number: 1
Balise Default Telegram: 4,0,5

Balis Name: B
Channel Number: 2
Balise Default Telegram: 9,5,0

SHA-256: 8d14bdd800dadf0655c87f21b1c425327d24297bb816e82b899a23499b46528a
