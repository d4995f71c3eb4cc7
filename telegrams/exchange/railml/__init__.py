"""railML 3.2 after Trafikverket's ERTMS Interlocking profile; 3.1 is read too."""
