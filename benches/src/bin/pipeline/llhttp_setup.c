/* Fills llhttp's settings, whose layout differs between its versions. */

#include <llhttp.h>

_Static_assert(sizeof(llhttp_t) <= 256, "`Connection` in llhttp.rs must leave room for it");

void start_requests(llhttp_t *parser, llhttp_data_cb target, llhttp_data_cb name, llhttp_data_cb value,
                    llhttp_data_cb body, llhttp_cb field_ends, llhttp_cb request_ends) {
    static llhttp_settings_t settings;
    settings = (llhttp_settings_t){
        .on_url = target,
        .on_header_field = name,
        .on_header_value = value,
        .on_body = body,
        .on_header_value_complete = field_ends,
        .on_message_complete = request_ends,
    };
    llhttp_init(parser, HTTP_REQUEST, &settings);
}
