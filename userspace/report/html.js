// SPDX-License-Identifier: GPL-2.0-or-later
// Only conveniences: the page reads, filters and prints without them.
// It is put into XML too, so it has no ampersand and no less-than sign.
"use strict";

function openTarget() {
	const target = document.querySelector("article:target > details");

	if (target)
		target.open = true;
}

addEventListener("hashchange", openTarget);
addEventListener("load", openTarget);
addEventListener("DOMContentLoaded", () => {
	for (const button of document.querySelectorAll("button[data-open]")) {
		button.hidden = false;
		button.addEventListener("click", () => {
			const open = button.dataset.open === "true";

			for (const details of document.querySelectorAll("article > details"))
				if (!open || details.offsetParent)
					details.open = open;
		});
	}
});
