// SPDX-License-Identifier: GPL-2.0-or-later
/* What the ATR states: TS 31.122 6.3.2.1 and 8.2.2, and 7.4.1 of R99. */
#include "procedures/card/card.h"

#define CATEGORY_COMPACT_TLV 0x80
#define TAG_SERVICE_DATA 3
#define TAG_CAPABILITIES 7
#define TAG_STATUS 8
#define CLASS_BITS 0x3F

/* The lengths and the place that ISO/IEC 7816-4 fixes. */
static bool objects_conform(const struct atr_object *objects, int count)
{
	for (int i = 0; i < count; i++) {
		uint8_t tag = objects[i].tag, len = objects[i].len;

		if (tag == TAG_SERVICE_DATA && len != 1)
			return false;
		if ((tag == TAG_CAPABILITIES || tag == TAG_STATUS) && (len < 1 || len > 3))
			return false;
		if (tag == TAG_STATUS && i != count - 1)
			return false;
	}
	return count >= 0;
}

static void expect_historical_bytes(struct test *t, const struct atr *atr)
{
	const char *shown = HEX(atr->historical, atr->historical_len);
	const uint8_t *bytes = atr->historical;
	struct atr_object objects[ATR_MAX_HISTORICAL];
	size_t len = atr->historical_len, second;

	if (!len)
		shown = "no historical bytes";
	if (!expect_that(t, len && bytes[0] == CATEGORY_COMPACT_TLV, CR(3), "category 80", "%s",
			 shown))
		return;

	second = 2 + (bytes[1] & 0x0F);
	expect_that(t, len > 1 && bytes[1] >> 4 == TAG_SERVICE_DATA, CR(4),
		    "card service data (3X) first", "%s", shown);
	expect_that(t, len > second && bytes[second] >> 4 == TAG_CAPABILITIES, CR(5),
		    "card capabilities (7X) second", "%s", shown);
	expect_that(t, objects_conform(objects, atr_historical_objects(atr, objects)), CR(6),
		    "well-formed compact TLV objects", "%s", shown);
}

static void major_capabilities(struct test *t)
{
	const struct atr *atr = session_atr(t->session);

	step(t, "a");
	cold_reset(t, NULL);
	expect_atr(t, CR(1));
	expect_that(t, atr->has_t15, CR(2), "T=15 parameters", "%s", RESPONSE_TEXT(t));
	expect_historical_bytes(t, atr);
}

PROCEDURE(major_capabilities) = {
	.id = "31.122/6.3.2.1/1",
	.title = "ATR: major capabilities",
	.run = major_capabilities,
	.caught = CAUGHT({ "atr-wrong-tck", "a" }, { "atr-truncated", "a" }, { "atr-no-t15", "a" },
			 { "atr-category-00", "a" }, { "atr-objects-swapped", "a" },
			 { "atr-object-overruns", "a" }),
};

static int class_indicator(const struct test *t)
{
	int ta = atr_protocol_byte(session_atr(t->session), ATR_TA, 15);

	return ta < 0 ? ta : ta & CLASS_BITS;
}

static void expect_consecutive_classes(struct test *t)
{
	static const char expected[] = "class indicator 03, 06 or 07";
	int classes = class_indicator(t);

	if (classes < 0)
		expect_that(t, false, CR(1) | CR(2), expected, "no TA for T=15");
	else
		expect_that(t, classes == 0x03 || classes == 0x06 || classes == 0x07, CR(1) | CR(2),
			    expected, "%02X", classes);
}

static void voltage_classes(struct test *t)
{
	step(t, "a");
	cold_reset(t, NULL);
	expect_consecutive_classes(t);
}

PROCEDURE(voltage_classes) = {
	.id = "31.122/8.2.2/1",
	.title = "Voltage classes",
	.edition = TS_31_122_V18,
	.from_release = 6,
	.run = voltage_classes,
	.caught = CAUGHT({ "atr-class-b-alone", "a" }, { "atr-class-gap", "a" },
			 { "atr-no-t15", "a" }),
};

PROCEDURE(voltage_classes_r99) = {
	.id = "31.122-r99/7.4.1/1",
	.title = "Voltage classes",
	.to_release = 5,
	.run = voltage_classes,
	.caught = CAUGHT({ "atr-class-b-alone", "a", "r99" }, { "atr-class-gap", "a", "r99" }),
};
