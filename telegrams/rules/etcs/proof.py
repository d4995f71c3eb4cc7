"""The claims of the ERTMS proof, as rules."""

from telegrams.proof.etcs import claims
from telegrams.proof.etcs.proving import prove_etcs
from telegrams.rules.proofs import declare_proof

declare_proof(prove_etcs, claims.ALL, "ERTMS")
