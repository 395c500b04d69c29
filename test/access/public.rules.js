module.exports = [[/^GET \/(towns|places|places\/\{placeId\})$/, ['anyone']]];
