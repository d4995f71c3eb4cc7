// On the return from the provider, post the form that was on its way. It counts only once.
"use strict";

const confirmed = document.getElementById("confirmed");
confirmed.querySelector("button").disabled = true;
HTMLFormElement.prototype.submit.call(confirmed);
