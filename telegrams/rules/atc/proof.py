"""The claims of the ATC proof, as rules."""

from telegrams.proof.atc.claims import CLAIMS
from telegrams.proof.atc.proving import prove_atc
from telegrams.rules.proofs import declare_proof

declare_proof(prove_atc, CLAIMS, "ATC proof")
